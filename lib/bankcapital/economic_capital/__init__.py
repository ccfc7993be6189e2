"""Economic capital, capital structure and the owners' return (Porteous and Tapadar 2008)."""

from bankcapital.economic_capital.capital import Curve
from bankcapital.economic_capital.engine import Assessment, assess, assess_gearing, returns_on
from bankcapital.economic_capital.projection import Projection
from bankcapital.economic_capital.returns import Returns

__all__ = ["Assessment", "Curve", "Projection", "Returns", "assess", "assess_gearing", "returns_on"]
