import pytest

from surveyplan.fieldwork.listing.sites import choose_questions, start_listing
from surveyplan.studies.questions.questionnaire import set_questionnaire
from surveyplan.studies.setup import create_study
from tests.field import Field

pytestmark = pytest.mark.django_db(transaction=True)


def test_a_household_is_listed_with_no_signal_and_joins_the_roster_at_the_next_sync(
    coordinator, handset
):
    study = create_study(coordinator, "No census")
    start_listing(study, ["North", "South"], coordinator)
    plots = {"id": "plots", "type": "number", "text": {"en": "How many plots?"}, "max": 9}
    questions = [*study.questionnaire["questions"], plots]
    set_questionnaire(study, study.questionnaire | {"questions": questions}, None)
    choose_questions(study, ["plots"], None)
    page = handset.page
    handset.context.grant_permissions(["geolocation"])
    handset.context.set_geolocation({"latitude": 1.5, "longitude": 32.25})
    handset.make_ready(Field.join(study, "Lister").enumerator)
    handset.tap("List a household", "Add a member")
    page.get_by_label("Full name").fill("Asha Devi")
    page.get_by_label("Age").fill("٣٤")
    handset.sees("How many plots?")
    # A reload would abort a write that is still under way. Reading waits for it.
    assert "٣٤" in handset.stored_text()
    page.reload()
    handset.is_up_to_date()

    handset.context.set_offline(True)
    page.get_by_role("textbox", name="How many plots?").fill("2")
    handset.tap("Save", "Add a member")
    page.get_by_label("Full name").fill("Juma Okello")
    page.get_by_label("Gender").select_option("Male")
    handset.tap("Save")
    page.get_by_label("Site").select_option("South")
    page.get_by_label("How to find this home").fill("By the well")
    handset.tap("Record the location")
    handset.sees("Location recorded")
    handset.tap("Finish")
    handset.sees("Households listed on this phone: 1")
    assert not study.people.exists()

    handset.context.set_offline(False)
    handset.is_up_to_date()
    asha, juma = study.people.order_by("number")
    home = {"household": "H0001", "directions": "By the well"}
    home |= {"latitude": "1.500000", "longitude": "32.250000"}
    assert (asha.name, asha.site) == ("Asha Devi", "South")
    assert asha.attributes == home | {"age": "34", "plots": "2"}
    assert juma.attributes == home | {"gender": "M"}
