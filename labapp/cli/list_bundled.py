"""``labapp list``: names the files and drivers that come with labapp."""

from labapp.api.design.check import bundled_titles
from labapp.cli.output import JsonOption, print_json, say, warn
from labapp.files.rig.devices import installed_drivers
from labapp.wording import N_, Message, _, of_file
from labapp_drivers.registry import broken_plugins

_HEADINGS = {
    "protocols": N_("Protocols"),
    "specimens": N_("Specimens"),
    "structures": N_("Structures"),
    "rigs": N_("Rigs"),
    "drivers": N_("Drivers"),
}


def command(as_json: JsonOption = False) -> None:
    """Name the bundled protocols, specimens, structures, rigs and drivers."""
    titles = {
        "protocols": bundled_titles("protocol"),
        "specimens": bundled_titles("specimen"),
        "structures": bundled_titles("structure"),
        "rigs": bundled_titles("rig"),
        "drivers": {name: _(driver.title) for name, driver in sorted(installed_drivers().items())},
    }
    warn(Message(error.code, **error.values) for error in broken_plugins())
    if as_json:
        print_json({group: list(named) for group, named in titles.items()})
        return
    width = max(len(name) for named in titles.values() for name in named)
    blocks = [
        "\n".join(
            [_(_HEADINGS[group]), *(f"  {n:<{width}}  {of_file(t)}" for n, t in named.items())]
        )
        for group, named in titles.items()
    ]
    say("\n\n".join(blocks))
