"""`cfl rules`."""

from pathlib import Path

import click

from cfl_analysis.cli.output import deliver, output_option
from cfl_analysis.errors import CflError, suggestion


@click.command()
@click.argument("wanted", required=False, metavar="[ID]")
@click.option(
    "--selectors", is_flag=True, help="Also show the rule's sources, sinks and cleansers."
)
@click.option(
    "--config",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="The configuration. By default, the nearest cfl.toml or pyproject.toml.",
)
@output_option
def rules(wanted: str | None, selectors: bool, config: Path | None, output: Path | None) -> None:
    """List the rules of `cfl check`, or explain one with a faulty and a fixed example."""
    from cfl_analysis.config import load_config
    from cfl_analysis.reports.findings import rule_text, rules_text
    from cfl_analysis.rules.definitions import FAILED
    from cfl_analysis.rules.settings import read_settings

    settings = read_settings(load_config(config, Path.cwd()))
    if wanted is None:
        if selectors:
            raise CflError("--selectors needs the id of a rule")
        deliver(
            rules_text(settings.rules.values(), {rule.id for rule in settings.selected}), output
        )
    elif rule := settings.rules.get(wanted.upper()):
        deliver(rule_text(rule, selectors), output)
    elif wanted.upper() == FAILED.id:
        deliver(rule_text(FAILED, False), output)
    else:
        near = suggestion(wanted.upper(), settings.rules) or " `cfl rules` lists them."
        raise CflError(f"unknown rule '{wanted}'.{near}")
