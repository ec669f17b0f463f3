<?xml version="1.0" encoding="UTF-8"?>
{# The Response to a cXML document. `reply` is set only for a post that did not become a file.
   It is built in. To change it, copy it and name the copy in a source's `answer_templates`. #}
{% import "macros/cxml.xml" as cxml %}
{% from "macros/words.xml" import outcome %}
{% macro status_of_file() %}
  {% set code, text = (201, "Accepted") if file.is_kept else (400, "Bad Request") if file.outcome == "rejected" else (200, "OK") %}
    <Status code="{{ code }}" text="{{ text }}">
      {{ file.name }} {{ outcome() }}
  {% for finding in file.findings %}
      {{ finding.severity }}{% if finding.line %} in line {{ finding.line }}{% endif %}: {{ finding.message }}{{ " (" ~ finding.help ~ ")" if finding.help else "" }}
  {% endfor %}
    </Status>
{%- endmacro %}
<!DOCTYPE cXML SYSTEM "http://xml.cxml.org/schemas/cXML/1.2.063/cXML.dtd">
<cXML payloadID="{{ answer.id }}@orderdrop" timestamp="{{ answer.timestamp }}" xml:lang="en">
{# A Response names neither its sender nor the document, so on its own it can only be a reply. #}
{% if values.receipt == "StatusUpdateRequest" %}
{{ cxml.header(original) }}
  <Request deploymentMode="{{ original | at("Request/@deploymentMode[. = 'test']") or "production" }}">
    <StatusUpdateRequest>
      <DocumentReference payloadID="{{ original | at("@payloadID") }}"/>
{{ status_of_file() }}
    </StatusUpdateRequest>
  </Request>
{% else %}
  <Response>
{% if reply %}
    <Status code="{{ reply.code }}" text="{{ reply.text }}">{{ reply.why }}</Status>
  {% if reply.profile_url %}
    <ProfileResponse effectiveDate="{{ answer.timestamp }}">
      <Transaction requestName="OrderRequest">
        <URL>{{ reply.profile_url }}</URL>
        <Option name="attachments">Yes</Option>
        <Option name="changes">Yes</Option>
      </Transaction>
    </ProfileResponse>
  {% endif %}
{% else %}
{{ status_of_file() }}
{% endif %}
  </Response>
{% endif %}
</cXML>
