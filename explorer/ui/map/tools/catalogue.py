"""The tools by the names that `Look.tool` takes."""

from explorer.features.detours.logic.other_way import PREDICT, WHY_NOT
from explorer.features.detours.why_not_tool import WhyNotTool
from explorer.features.draw.draw_tool import DrawTool
from explorer.features.route.pin_tool import RouteTool
from explorer.features.teach.predict_tool import PredictTool
from explorer.features.turns.long_ban_tool import LongBanTool
from explorer.features.turns.turns_tool import TurnsTool
from explorer.model.workspace.focus import DRAW, LONG_BAN, ROUTE, TURNS
from explorer.ui.map.tool import Tool

TOOLS: dict[str, type[Tool]] = {
    ROUTE: RouteTool,
    TURNS: TurnsTool,
    LONG_BAN: LongBanTool,
    DRAW: DrawTool,
    PREDICT: PredictTool,
    WHY_NOT: WhyNotTool,
}
