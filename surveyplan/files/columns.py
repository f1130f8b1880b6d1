"""The headings that people give to the columns we need."""

import re
import unicodedata
from functools import lru_cache

# For each role, groups of synonyms from the surest to the loosest. Two columns that match the
# same group are a question for the user; a match in an earlier group settles it.
_SYNONYMS = {
    "id": (
        "id",
        "ids person_id pid roster_id individual_id unique_id uid identifier identifiant "
        "identificador respondent_id resp_id participant_id subject_id member_id node_id ego_id "
        "id_number id_no id_code person_code person_number",
        "person node vertex code codigo respondent ego case_id study_id record_id user_id",
        "key number no nr num serial serial_no s_no sl_no sr_no",
    ),
    "name": (
        "name full_name",
        "person_name respondent_name participant_name member_name display_name nom nom_complet "
        "nombre nombre_completo nome naam jina nama имя фио नाम الاسم اسم 姓名",
        "label names",
    ),
    "site": (
        "site",
        "village village_name site_name aldea aldeia pueblo kijiji desa dorf gaon गांव القرية село",
        "village_id village_code site_id site_code vill vid current_geo_name",
        "community comunidad cluster school settlement locality localite location town ward "
        "redcap_data_access_group",
    ),
    "aliases": (
        "aliases alias nickname nicknames other_names other_name aka also_known_as known_as "
        "surnom apodo",
    ),
    "household": (
        "household",
        "household_id hhid hh hh_no household_no household_number household_code menage hogar",
        "house compound family family_id",
    ),
    "age": ("age", "age_years age_in_years years_old edad idade umri"),
    "gender": ("gender", "sex sexe sexo genre genero geschlecht jinsia"),
    "photo": ("photo", "photo_url photo_file photograph picture image image_url portrait foto"),
    "source": (
        "source",
        "from src source_id from_id from_node from_node_id source_node sender origin origen tail "
        "node1 node_a id1 person1 person_a vertex1 ego ego_id respondent respondent_id nominator",
        "u i v1 a start",
    ),
    "target": (
        "target",
        "to dst dest destination destino cible target_id to_id to_node to_node_id target_node "
        "receiver recipient head node2 node_b id2 person2 person_b vertex2 alter alter_id nominee "
        "contact contact_id friend friend_id neighbour neighbor neighbour_id neighbor_id named",
        "v j v2 b end",
    ),
    # The columns of people named in a wide table, which `interviews/contacts.py` finds.
    "contacts": (),
    # Which relation a row is about, and the columns that say whether it is a tie at all.
    "question": (
        "question relation",
        "relationship tie_type relation_type edge_type layer network",
    ),
    "tie": (),
    # In a referral table, the coupon that someone came with and those they were given.
    "coupon": (),
    "coupons": (),
    "outcome": ("outcome visit_outcome interview_outcome",),
}
ROLES = tuple(_SYNONYMS)
PERSON_DETAILS = ("aliases", "household", "age", "gender", "photo")


WEIGHT_HEADINGS = ("weight", "weights", "probability", "prob", "p", "strength", "value")


@lru_cache(maxsize=4096)
def fold(heading: str) -> str:
    """A heading without its case, accents, spaces and punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", heading).casefold()))


def synonyms(role: str) -> list[set[str]]:
    return [set(map(fold, group.split())) for group in _SYNONYMS[role]]


#: Headings of columns within whose values people may be numbered, the surest first.
GROUPS = [
    *synonyms("site"),
    {"class", "classroom", "classid", "clsid", "group", "groupid", "schoolid", "hamlet", "team"},
]
#: A household or a village may be numbered like a person, or named after one.
PLACES = set().union(*GROUPS, *synonyms("household"))

# The loosest words ("a", "no", "v1") are as likely to be someone's id as a heading.
_HEADINGS = {
    word
    for role in ROLES
    for group in synonyms(role)[: 2 if role in ("id", "source", "target") else None]
    for word in group
} | {"weight", "probability", "cost", "type", "person", "node", "code", "firstname", "lastname"}
_HEADINGS |= {"recruiter", "recruiterid", "coupon", "coupon1"}
_LOOSE_PAIRS = {("u", "v"), ("i", "j"), ("v1", "v2")}
#: A folded heading such as friend1, net12 or alter3_id.
CONTACT_COLUMN = re.compile(
    r"(?!\w*(?:[ilrue]ties|internet)\d)"
    r"\w*?(?:friend|alter|contact|neighbou?r|nominee|nomination|advi[cs]e|advis[eo]r|peer|tie|link|net"
    r"|partner|amigo|ami|rafiki)s?(?:id)?\d+(?:id)?"
)


def headings_in(row: list[str]) -> int:
    """How many cells of a row are words that head columns."""
    words = [fold(cell) for cell in row[:200]]
    return sum(word in _HEADINGS or bool(CONTACT_COLUMN.fullmatch(word)) for word in words)


def is_loose_header(row: list[str]) -> bool:
    """Whether a row starts like u, v or user1, user2, which may as well be two people."""
    pair = tuple(fold(cell) for cell in row[:2])
    return pair in _LOOSE_PAIRS or pair in {(f"{x}1", f"{x}2") for x in ("user", "actor", "member")}
