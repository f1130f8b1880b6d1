"""What the phone app forgets of someone who withdraws."""

from surveyplan.models import Person
from surveyplan.models.phone import Photo


def erase_for(person: Person) -> None:
    """Delete the photo of someone who has withdrawn consent."""
    Photo.objects.filter(person=person).delete()
