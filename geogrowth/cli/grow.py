"""The commands that give an order."""

from typing import Annotated, Any

from typer import Option

from geogrowth.api import grow as growing
from geogrowth.api import optimize as optimizing
from geogrowth.api.options import GROUPS
from geogrowth.cli.flags import Input, Outcome, Output, Overwrite, command
from geogrowth.cli.outputs import Extras, Outputs
from geogrowth.strategies.registry import STRATEGIES

Balance = Annotated[
    float, Option(metavar="B", help="From 0 (directness only) to 1 (coverage only).")
]
Lookahead = Annotated[
    int, Option(metavar="K", help="For the directness strategies: steps to look ahead.")
]
Then = Annotated[
    str | None, Option(metavar="NAME", help="The strategy to switch to at full coverage.")
]
SwitchAt = Annotated[
    float | None, Option(metavar="SHARE", help="Switch at this share of the length instead.")
]
Score = Annotated[
    str | None, Option(metavar="COLUMN", help="For the strategy 'column': highest first.")
]


@command(*GROUPS, more=Extras)
def grow(
    edges: Input,
    strategy: Annotated[str, Option(metavar="NAME", help=", ".join(STRATEGIES) + ".")] = "balanced",
    direction: Annotated[str, Option(metavar="WAY", help="additive or subtractive.")] = "additive",
    balance: Balance = 0.5,
    lookahead: Lookahead = 1,
    then: Then = None,
    switch_at: SwitchAt = None,
    score: Score = None,
    output: Output = None,
    overwrite: Overwrite = False,
    **options: Any,
) -> Outcome:
    """Order a plan's links, and cut the order into build phases."""
    outputs = Outputs(output, overwrite, options)
    return outputs.write(
        growing.grow(
            edges,
            strategy,
            direction=direction,
            balance=balance,
            lookahead=lookahead,
            then=then,
            switch_at=switch_at,
            score=score,
            **options,
        )
    )


@command(*GROUPS, more=Extras)
def evaluate(
    edges: Input,
    order: Annotated[str, Option(metavar="COLUMN", help="Numbers, years or dates; lowest first.")],
    output: Output = None,
    overwrite: Overwrite = False,
    **options: Any,
) -> Outcome:
    """Score an order of your own. Equal values are one step and one phase."""
    outputs = Outputs(output, overwrite, options)
    return outputs.write(growing.evaluate(edges, order=order, **options))


@command(*GROUPS, more=Extras)
def optimize(
    edges: Input,
    balance: Balance = 0.5,
    order: Annotated[
        str | None, Option(metavar="COLUMN", help="Your order, to begin with. Default: our own.")
    ] = None,
    front: Annotated[
        int | None, Option(metavar="N", help="Seek up to N orders along the trade-off.")
    ] = None,
    moves: Annotated[
        int | None, Option(metavar="N", help="The effort, in tried moves. Repeats exactly.")
    ] = None,
    seconds: Annotated[float | None, Option(metavar="S", help="The effort, in time.")] = None,
    output: Output = None,
    overwrite: Overwrite = False,
    **options: Any,
) -> Outcome:
    """Search for a better order than any strategy gives. Ctrl-C keeps the best so far."""
    outputs = Outputs(output, overwrite, options)
    return outputs.write(
        optimizing.optimize(
            edges,
            balance=balance,
            order=order,
            front=front,
            moves=moves,
            seconds=seconds,
            **options,
        )
    )
