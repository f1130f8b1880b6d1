"""The roster's columns are remembered until it changes."""

import pytest

from surveyplan.studies.editing import edit_person
from surveyplan.studies.roster import columns_of


@pytest.mark.django_db(transaction=True)
def test_the_rows_are_read_again_only_after_a_change(study, django_assert_num_queries):
    person = study.people.earliest("number")
    assert columns_of(study) == ["gender", "household"]
    with django_assert_num_queries(1):
        assert columns_of(study) == ["gender", "household"]
    edit_person(person, None, attributes={"phone": "123"})
    assert columns_of(study) == ["gender", "household", "phone"]
    edit_person(person, None, attributes={"phone": ""})
    assert columns_of(study) == ["gender", "household"]
