from psynth.cli.main import main

main()
