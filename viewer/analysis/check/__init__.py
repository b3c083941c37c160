"""Tells whether two attitude traces agree and, if not, which mistake turns one into the other."""

from viewer.analysis.check.checking import check_trace
from viewer.analysis.check.result import CheckResult, Explanation

__all__ = ["CheckResult", "Explanation", "check_trace"]
