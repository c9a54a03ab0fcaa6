import re
from pathlib import Path

MANUAL = Path(__file__).parents[2] / "doc" / "reference" / "cli.rst"
OPTION = r"--[a-z][-a-z]+"


def test_the_manual_has_the_options_of_the_commands(run):
    def options(command):
        status, out, _ = run(f"{command} --help")
        assert status == 0
        found = set(re.findall(rf"(?:^  |, )({OPTION})", out, re.MULTILINE))
        subcommands = re.search(r"^  (?:COMMAND|PICTURE)\n((?:    .*\n)+)", out, re.MULTILINE)
        for name in re.findall(r"^    (\w+)", subcommands[1] if subcommands else "", re.MULTILINE):
            found |= options(f"{command} {name}")
        return found

    assert options("") == set(re.findall(OPTION, MANUAL.read_text()))
