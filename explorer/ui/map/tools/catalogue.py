"""The tools by the names that `Look.tool` takes."""

from explorer.model.explained import PREDICT, WHY_NOT
from explorer.model.focus import DRAW, LONG_BAN, ROUTE, TURNS
from explorer.ui.map.tools.draw import DrawTool
from explorer.ui.map.tools.long_ban import LongBanTool
from explorer.ui.map.tools.predict import PredictTool
from explorer.ui.map.tools.route import RouteTool
from explorer.ui.map.tools.tool import Tool
from explorer.ui.map.tools.turns import TurnsTool
from explorer.ui.map.tools.why_not import WhyNotTool

TOOLS: dict[str, type[Tool]] = {
    ROUTE: RouteTool,
    TURNS: TurnsTool,
    LONG_BAN: LongBanTool,
    DRAW: DrawTool,
    PREDICT: PredictTool,
    WHY_NOT: WhyNotTool,
}
