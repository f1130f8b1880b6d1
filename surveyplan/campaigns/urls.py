from django.urls import path

from surveyplan.campaigns.views import delivery, follow_ups

ALL = "studies/<uuid:study_id>/campaigns/"
ONE = ALL + "<uuid:campaign_id>/"
FOLLOW_UP = ONE + "follow-ups/<int:follow_up_id>/"

urlpatterns = [
    path(ALL, delivery.campaigns, name="campaigns"),
    path(ALL + "new/<uuid:analysis_id>/", delivery.new_campaign, name="new-campaign"),
    path(ONE, delivery.campaign_page, name="campaign"),
    path(ONE + "change/", delivery.change, name="change-campaign"),
    path(ONE + "wording/", delivery.wording, name="campaign-wording"),
    path(ONE + "follow-ups/new/", follow_ups.new_follow_up, name="new-follow-up"),
    path(FOLLOW_UP, follow_ups.follow_up_page, name="follow-up"),
    path(FOLLOW_UP + "learn/", follow_ups.learn, name="learn-p"),
    path(FOLLOW_UP + "close/", follow_ups.close, name="close-follow-up"),
]
