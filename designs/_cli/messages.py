"""What goes to standard error."""

import re

import click

_OPTIONS = (
    "budget|checkpoint|column|columns|counts|delimiter|encoding|format|header|layout"
    "|max_states|method|row|row_names|samples|sheet|skip|square|steps|symbol|symbols"
)
_KEYWORD = re.compile(rf"""(?<![\w'"/])({_OPTIONS})=(True|False|'[^']*'|"[^"]*"|[\w*]*)""")
_CALLS = {
    "estimate_count()": "designs count --estimate",
    "count(max_states=...)": "--max-states",
    "sample()": "designs sample",
    "complete()": "designs complete",
    "plot()": "designs plot",
}


def tell(message: str) -> None:
    """Print one line on standard error."""
    click.echo(" ".join(message.split("\n")), err=True)


def in_shell_terms(message: str) -> str:
    """Reword the library's advice for the shell: ``header=False`` becomes ``--no-header``."""
    for call, command in _CALLS.items():
        message = message.replace(call, command)
    return _KEYWORD.sub(_as_option, message)


def _as_option(keyword: re.Match[str]) -> str:
    name, value = keyword[1].replace("_", "-"), keyword[2].strip("'\"")
    if power := re.fullmatch(r"10\*\*(\d\d?)", value):
        value = str(10 ** int(power[1]))
    if value in ("", "True", "False"):
        return f"--no-{name}" if value == "False" else f"--{name}"
    return f"--{name} {value}"
