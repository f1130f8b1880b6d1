from django.urls import reverse


class Sheet:
    """The entry page of one respondent, opened once."""

    def __init__(self, client, field, person=None):
        self.client, self.study = client, field.study
        self.person = person or field.assignments()[0]
        desk = reverse("paper", args=[field.study.pk])
        self.url = client.post(desk, {"respondent": self.person.upper()}).url
        self.form = client.get(self.url).context["form"]
        forms = [self.form, self.form.own, *getattr(self.form, "about", {}).values()]
        boxes = (box for form in forms for box in form)
        self.values = {box.html_name: box.value() for box in boxes if box.value() is not None}

    def submit(self, **typed):
        return self.client.post(self.url, self.values | typed, follow=True)

    def errors(self, **typed):
        return self.submit(**typed).context["form"].errors.as_text()

    @property
    def counting(self):
        return self.study.people.get(roster_id=self.person).report
