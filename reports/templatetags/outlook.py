"""`{% load outlook %}`: the outlook's part of a station's page."""

from django import template

from reports.outlook.sections import outlook_station

register = template.Library()
register.simple_tag(outlook_station)
