"""Loading an annealer's kernel, as a task. Importing this loads no compiled code."""

from dataclasses import dataclass
from importlib import import_module


@dataclass(frozen=True)
class LoadKernel:
    """The first run compiles, which no walk should be charged for."""

    module: str  # in this package, with a function `load_kernel`

    def warm_up(self) -> None:
        import_module(f".{self.module}", __package__).load_kernel()

    def run(self) -> bool:
        self.warm_up()
        return True


LOAD_GATES, LOAD_COUNTERS, LOAD_CROWDS, LOAD_GADGETS = map(LoadKernel, ("gates", "counters", "crowds", "gadgets.walks"))
