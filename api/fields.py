"""Serializer fields that several routes share."""

import math
from typing import Any

from rest_framework import serializers


class Text(serializers.CharField):
    """One line of text that both databases can store: `CharField` refuses NUL and surrogates."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**{"max_length": 255, **options})


class Probability(serializers.FloatField):
    def __init__(self, **options: Any) -> None:
        super().__init__(**{"min_value": 0, "max_value": 1, **options})

    def to_internal_value(self, data: Any) -> float:
        # NaN passes every comparison with a bound.
        if isinstance(data, bool) or math.isnan(value := super().to_internal_value(data)):
            self.fail("invalid")
        return value


class Count(serializers.IntegerField):
    """A whole number from 1 that fits the database's integers."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**{"min_value": 1, "max_value": 2**31 - 1, **options})
