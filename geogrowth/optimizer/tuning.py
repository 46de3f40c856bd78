"""The numbers that tune the annealer. They affect its quality and speed, and no reported score."""

from collections import namedtuple
from dataclasses import asdict, dataclass
from typing import NamedTuple, cast


class Round(NamedTuple):
    """A round of the tournament among orders."""

    orders: int
    effort: float  #: its share of the effort that is left
    heat: tuple[float, float]  #: at its start and end


@dataclass(frozen=True)
class AnnealingTuning:
    """A *heat* is the loss that a move may well cause and still be taken, in units of one item's
    share of the area under a curve."""

    # Effort
    #: The default moves per item, and the most moves times items, counting up to ``most_items``.
    moves_per_item: int = 15_000
    most_work: float = 3e8
    most_items: int = 700
    #: About how long the default effort takes on two cores.
    default_seconds: float = 25
    #: The moves, and the work, between two looks at the effort: a few hundredths of a second. A
    #: cooling has at least ``least_looks`` of them.
    moves_per_look: int = 4096
    work_per_look: float = 3e8
    least_looks: int = 40

    # Starts
    #: The most starting orders, and the share of the effort for them, on small and large networks.
    most_starts: int = 48
    effort_for_starts: tuple[float, float] = (0.1, 0.5)
    #: A start takes about as long as this many moves per item.
    moves_per_start: int = 6
    #: On streets, building a window again counts as so many moves, and so many more for each item.
    #: Rates then get up to this much noise in their logarithm.
    moves_per_window: int = 1000
    moves_per_rebuilt_item: int = 100
    rate_noise: float = 0.2
    #: Within this of a balance of 0 or 1, the greedy orders are starts too.
    greedy_margin: float = 0.15
    #: Starts from "balanced" vary its balance by this share of the way to the nearer end, and its
    #: horizon between the least and that times the range.
    balance_spread: float = 0.4
    least_horizon: float = 0.04
    horizon_range: float = 15

    # Cooling
    #: The wide tournament is for efforts above ``wide_effort`` × items² moves, which let that many
    #: orders settle.
    wide: tuple[Round, ...] = (
        Round(8, 0.25, (0.15, 0.01)),
        Round(4, 0.35, (0.08, 0.01)),
        Round(2, 0.4, (0.08, 0.01)),
    )
    narrow: tuple[Round, ...] = (Round(2, 0.65, (0.4, 0.04)),)
    wide_effort: float = 15
    #: The winner is polished in so many rounds, from a heat down to that over ``polish_cooling``.
    polish_rounds: int = 16
    polish_heat: float = 0.045
    polish_cooling: float = 100
    #: In each it is cut in two, at least this share from either end, if it has so many items.
    cut_margin: float = 0.1
    least_to_cut: int = 40
    #: The same for the stretches of an order too large for one matrix.
    stretch_heat: float = 0.02
    stretch_cooling: float = 40
    #: Late moves change the score far less than early ones, so the heat is multiplied by (the share
    #: of the cost still ahead) ** ``late_power`` + ``late_floor``.
    late_power: int = 4
    late_floor: float = 0.02

    # Moves
    #: The most items in a moving path. A block or a detour may be ``block_factor`` times as long.
    longest_path: int = 12
    block_factor: int = 3
    #: A path's items lie within its count, plus this many times its jump, of each other.
    path_reach: int = 5
    #: The shares of moves that shift a block of the order, and that swap two paths.
    block_share: float = 0.2
    swap_share: float = 0.3
    #: The share of moves to an earlier place that take along what connects them.
    supported_share: float = 0.7
    #: The chance that a detour ends on meeting what stands.
    detour_ends: float = 0.7
    #: Above 1, this draws early positions more often: they decide most.
    early_bias: float = 1.7

    # Giving a move up early
    #: A move is not scored for directness unless a rise of this, plus this or half the window's own
    #: rise, would save it.
    hoped_rise: float = 0.01
    #: Scoring stops, after ``least_scored`` items, unless the lead so far and a further one of
    #: ``hoped_lead`` / √nodes would save it. A lag is hoped to shrink ``lag_recovery`` times.
    least_scored: int = 6
    hoped_lead: float = 0.02
    lag_recovery: float = 4

    # Approximations
    #: A stretch's matrix has at most this many nodes, and its own take up to ``own_nodes`` of them.
    most_nodes: int = 640
    own_nodes: float = 0.6
    #: The matrix is saved at most so many times along a stretch, and at least so many items apart.
    most_copies: int = 64
    least_copy_gap: int = 8
    #: Coverage is sampled at this many points in all, but within these bounds per buffer.
    points: float = 2e6
    points_per_buffer: tuple[int, int] = (48, 1500)
    #: The least weight of either aim, so that it settles what the other leaves open.
    least_weight: float = 1e-4

    # Work is counted in numbers touched, which measures time repeatably.
    work_per_move: int = 2000
    work_per_proposed_item: int = 600
    work_per_covered_item: int = 1500
    work_per_replay: int = 4000
    work_per_link: int = 2000
    work_per_link_and_node: int = 10

    # Fronts
    #: The balances at a front's two ends. One is not sought again within ``same_balance``.
    front_ends: tuple[float, float] = (0.995, 0.0)
    same_balance: float = 0.02
    #: A gap's width is the distance between its orders times its span of balances to this power.
    #: The next balance keeps this share of the span from either side.
    gap_power: float = 0.25
    gap_margin: float = 0.2


_VALUES = asdict(AnnealingTuning())
#: The same as a named tuple, whose fields kernels can read as constants.
TUNING = cast(AnnealingTuning, namedtuple("Tuning", _VALUES)(**_VALUES))  # type: ignore[misc]
