"""What goes to standard error."""

import re

import click

_OPTIONS = (
    "budget|checkpoint|column|columns|counts|delimiter|encoding|format|header|layout"
    "|max_states|method|row|row_names|samples|sheet|skip|square|steps|symbol|symbols"
)
_KEYWORD = re.compile(rf"""(?<![\w'"/])({_OPTIONS})=(True|False|'[^']*'|"[^"]*"|[\w*]*)""")
# Patterns, tried in this order. Advice that no command can follow is dropped.
_CALLS = {
    r"estimate_count\(\)": "designs count --estimate",
    r"count\(max_states=\.\.\.\)": "--max-states",
    r"(?:a design's )?\bcount\(\)": "designs count",
    r"\b(sample|complete|plot)\(\)": r"designs \1",
    r"\bcompletions\(\)": "designs complete --all",
    r"\bconstruct\(\)": "--method auto",
    r"published_count\('(\w+)', (\d+)\)": r"designs catalog published_count \1 \2",
    r"two_row_obstruction\((\d+)\)": r"designs construct two_row_obstruction \1",
    r"violations\(\) lists (\d+) more": r"It fails \1 more",
    r" or start=| and check it with diagnose\(\)|, (?:and canonical|or direct_product)\(\).*": "",
}


def tell(message: str) -> None:
    """Print one line on standard error."""
    click.echo(" ".join(message.split("\n")), err=True)


def in_shell_terms(message: str) -> str:
    """Reword the library's advice for the shell: ``header=False`` becomes ``--no-header``."""
    for call, command in _CALLS.items():
        message = re.sub(call, command, message)
    return _KEYWORD.sub(_as_option, message)


def _as_option(keyword: re.Match[str]) -> str:
    name, value = keyword[1].replace("_", "-"), keyword[2].strip("'\"")
    if power := re.fullmatch(r"10\*\*(\d\d?)", value):
        value = str(10 ** int(power[1]))
    if value in ("", "True", "False"):
        return f"--no-{name}" if value == "False" else f"--{name}"
    return f"--{name} {value}"
