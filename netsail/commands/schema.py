"""`netsail schema`."""

import json

import typer


def schema() -> None:
    """Print the JSON Schema of scenario files, with which an editor completes and checks them."""
    from scenarios.loading.json_schema import scenario_schema

    typer.echo(json.dumps(scenario_schema(), indent=1))
