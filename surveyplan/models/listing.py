"""Making a roster from door to door, where there is none."""

from django.db import models

from surveyplan.models.studies import NAME_LENGTH, Enumerator, Person, Study


class Site(models.Model):
    """A site whose people are listed in the field. Other sites are only a name on the roster."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="listing_sites")
    name = models.CharField(max_length=NAME_LENGTH)
    # Null until the coordinator says that everyone has been listed.
    listed_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["name"]
        constraints = [models.UniqueConstraint(fields=["study", "name"], name="one_site_a_name")]

    def __str__(self) -> str:
        return self.name


class Household(models.Model):
    """The receipt for one household. What was said of its members is on the roster alone."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="households", db_index=False)
    site = models.ForeignKey(Site, models.RESTRICT, related_name="households")
    number = models.PositiveIntegerField()
    uuid = models.UUIDField()
    # Tells a retry from other content under the same uuid. Emptied once a member withdraws.
    digest = models.CharField(max_length=64, blank=True)
    enumerator = models.ForeignKey(
        Enumerator, models.RESTRICT, null=True, blank=True, related_name="households"
    )
    received_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["study", "number"], name="one_household_a_number")
        ]
        indexes = [models.Index(fields=["study", "uuid"])]

    def __str__(self) -> str:
        return f"H{self.number:04}"


class LikelyDuplicate(models.Model):
    """Two people who may be one, until the coordinator merges them or keeps them apart."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="likely_duplicates")
    person = models.ForeignKey(Person, models.CASCADE, related_name="+")
    earlier = models.ForeignKey(Person, models.CASCADE, related_name="+")
    # Others of the two households match too, or the homes are in one place.
    same_household = models.BooleanField(default=False)

    def __str__(self) -> str:
        return f"people {self.person_id} and {self.earlier_id}"
