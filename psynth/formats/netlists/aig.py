"""Netlists to and from mockturtle, through aigverse. A register is cut into an input and an output."""

from aigverse.networks import Aig, AigSignal

from psynth.model.netlist import AND, FALSE, Netlist, NetlistDraft


def to_aig(netlist: Netlist) -> Aig:
    aig = Aig()
    signals = [aig.get_constant(False), *(aig.create_pi() for _ in range(1, netlist.first_gate))]

    def signal(net: int) -> AigSignal:
        return signals[net >> 1] ^ bool(net & 1)

    for op, a, b in netlist.gates:
        signals.append((aig.create_and if op == AND else aig.create_xor)(signal(a), signal(b)))
    for net in netlist.results:
        aig.create_po(signal(net))
    return aig


def from_aig(aig: Aig, like: Netlist) -> Netlist:
    """A netlist made from an AIG, with the ports and the registers of `like`."""
    draft = NetlistDraft.like(like)
    nets = {0: FALSE} | {node: 2 * number for number, node in enumerate(aig.pis(), 1)}

    def net(signal: AigSignal) -> int:
        return nets[signal.index] ^ signal.complement

    waiting = [signal.index for signal in aig.pos()]
    while waiting:
        if waiting[-1] in nets:
            waiting.pop()
        elif missing := [signal.index for signal in aig.fanins(waiting[-1]) if signal.index not in nets]:
            waiting += missing
        else:
            node = waiting.pop()
            nets[node] = draft.and_(*map(net, aig.fanins(node)))
    return draft.finish_like(like, list(map(net, aig.pos())))
