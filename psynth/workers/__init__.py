"""Running tasks in other processes and on other machines. It knows nothing of particles."""
