from django import template

register = template.Library()


@register.filter
def percent(share: float | None, decimals: int = 0) -> str:
    """0.25 as “25%”, and a dash for a share that does not exist yet."""
    return f"{share:.{decimals}%}" if isinstance(share, int | float) else "–"
