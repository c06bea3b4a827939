"""Using the panel as a person does."""

from regamut.node.controls import CONTROLS


def edit(host, **values):
    """One control after another, each of which the node is told of."""
    for name, value in values.items():
        host.set(**{name: value})
        outcome = host.touch(name)
        assert outcome.ok and not outcome.message, outcome.message
    return outcome


def chosen(host, menu):
    options = next(control.options for control in CONTROLS if control.name == menu)
    return list(options)[int(host.get(menu))]


def greyed(host):
    shown = host.command("describe")
    return {
        control.name
        for control in CONTROLS
        if control.kind != "label" and shown.get(f"{control.name}/OfxParamPropEnabled:0") == 0
    }
