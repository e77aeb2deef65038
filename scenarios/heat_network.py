"""Building the thermal network from the craft's box, battery and wings."""

from scenarios import hardware
from subsystems.entry import ALUMINIUM_J_KG_K
from subsystems.state import CraftState
from subsystems.thermal import CORE, FIRST_WALL, ZERO_CELSIUS_K, Heater, Limits, Node, Thermal
from twin.dynamics.surfaces import box_faces
from twin.vectors import dot, vec

_BATTERY_J_K_WH = 6.5
"""Lithium-ion cells hold about 150 W h and 1,000 J/K a kilogram."""
_BATTERY_W_K_WH, _HEATER_W_WH = 0.004, 0.1
_WING_KG_M2 = 2.5
"""For a wing whose mass is not given."""
_LEAST_CORE_SHARE = 0.1


def fit_thermal(state: CraftState, craft: hardware.Craft) -> None:
    table, battery_wh = craft.thermal, craft.power.battery_wh
    battery = Node(
        conductance_w_k=table.battery_conductance_w_k or _BATTERY_W_K_WH * battery_wh,
        capacity_j_k=_BATTERY_J_K_WH * battery_wh,
    )
    walls = _walls(craft)
    nodes = [Node(), battery, *walls]
    for panel, drawn in zip(state.power.panels, craft.power.panels, strict=False):
        facing = [dot(wall.normal_body, panel.normal_body) for wall in walls]
        panel.node = panel.wall = FIRST_WALL + facing.index(max(facing))
        if drawn.wing_area_m2:
            nodes += _wing(craft, drawn, len(nodes))
            panel.node = len(nodes) - 1
    whole_j_k = craft.mass_kg * table.specific_heat_j_kg_k
    rest_j_k = whole_j_k - sum(node.capacity_j_k for node in nodes)
    nodes[CORE].capacity_j_k = max(rest_j_k, _LEAST_CORE_SHARE * whole_j_k)

    state.thermal = Thermal(
        count=len(nodes),
        heater=Heater(
            rated_w=_HEATER_W_WH * battery_wh if table.heater_w is None else table.heater_w,
            setpoint_k=table.heater_setpoint_c + ZERO_CELSIUS_K,
        ),
        battery_limits=_limits(table.battery_range_c, table.initial_c),
        core_limits=_limits(table.electronics_range_c, table.initial_c),
    )
    for index, node in enumerate(nodes):
        node.temperature_k = table.initial_c + ZERO_CELSIUS_K
        state.thermal.nodes[index] = node
    state.telemetry.battery_c = state.telemetry.electronics_c = table.initial_c


def _walls(craft: hardware.Craft) -> list[Node]:
    table = craft.thermal
    return [
        Node(
            conductance_w_k=table.wall_conductance_w_m2_k * face.area_m2,
            capacity_j_k=table.wall_kg_m2 * face.area_m2 * ALUMINIUM_J_KG_K,
            area_m2=face.area_m2,
            sides=1,
            normal_body=face.normal_body,
            absorptivity=table.absorptivity,
            emissivity=table.emissivity,
        )
        for face in box_faces(vec(craft.size_m))
    ]


def _wing(craft: hardware.Craft, panel: hardware.Panel, first: int) -> list[Node]:
    table = craft.thermal
    hinge = Node(
        conductance_w_k=table.hinge_conductance_w_k, capacity_j_k=table.hinge_mass_kg * ALUMINIUM_J_KG_K
    )
    plate = Node(
        parent=first,
        conductance_w_k=table.hinge_conductance_w_k,
        capacity_j_k=(panel.wing_mass_kg or _WING_KG_M2 * panel.wing_area_m2) * table.specific_heat_j_kg_k,
        sides=2,
        absorptivity=table.wing_absorptivity,
        emissivity=table.wing_emissivity,
    )
    return [hinge, plate]


def _limits(range_c: list[float], initial_c: float) -> Limits:
    least_k, most_k, initial_k = (each + ZERO_CELSIUS_K for each in (*range_c, initial_c))
    return Limits(least_k=least_k, most_k=most_k, coldest_k=initial_k, hottest_k=initial_k)
