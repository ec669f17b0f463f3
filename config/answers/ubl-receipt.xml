<?xml version="1.0" encoding="UTF-8"?>
{# Peppol's Message Level Response. It cites the envelope, so it answers only a file that came in one.
   It is built in. To change it, copy it and name the copy in a source's `answer_templates`. #}
{% import "macros/ubl.xml" as ubl %}
{% from "macros/words.xml" import outcome %}
{% if came_before %}
  {{ skip("an envelope gets one Message Level Response at most") }}
{% endif %}
{% set header = original | each("StandardBusinessDocumentHeader") | first | default(none) %}
{% set is_refused = file.outcome == "rejected" and not file.is_kept and not file.is_partly_taken %}
{% set customization, profile = "urn:fdc:peppol.eu:poacc:trns:mlr:3", "urn:fdc:peppol.eu:poacc:bis:mlr:3" %}
{% call ubl.envelope("ApplicationResponse", customization, profile) %}
<ApplicationResponse xmlns="urn:oasis:names:specification:ubl:schema:xsd:ApplicationResponse-2"
    xmlns:cac="urn:oasis:names:specification:ubl:schema:xsd:CommonAggregateComponents-2"
    xmlns:cbc="urn:oasis:names:specification:ubl:schema:xsd:CommonBasicComponents-2">
  <cbc:CustomizationID>{{ customization }}</cbc:CustomizationID>
  <cbc:ProfileID>{{ profile }}</cbc:ProfileID>
  <cbc:ID>{{ answer.id }}</cbc:ID>
  <cbc:IssueDate>{{ answer.date }}</cbc:IssueDate>
  <cbc:IssueTime>{{ answer.time }}</cbc:IssueTime>
  <cac:SenderParty>{{ ubl.endpoint_id("seller", header | at("Receiver/Identifier") or "") }}</cac:SenderParty>
  <cac:ReceiverParty>{{ ubl.endpoint_id("buyer", header | at("Sender/Identifier") or "") }}</cac:ReceiverParty>
  <cac:DocumentResponse>
    <cac:Response>
      {# RE ends all work on the document. AP would say that Peppol's rules were run on it, which they were not. #}
      <cbc:ResponseCode>{{ "RE" if is_refused else "AB" }}</cbc:ResponseCode>
      <cbc:Description>The document {{ outcome() }}</cbc:Description>
    </cac:Response>
    <cac:DocumentReference><cbc:ID>{{ header | at("DocumentIdentification/InstanceIdentifier") }}</cbc:ID></cac:DocumentReference>
{% for finding in file.findings if file.outcome == "rejected" and not file.is_kept %}
    <cac:LineResponse>
      {# The id should be an XPath, and is NA where there is none. #}
      <cac:LineReference><cbc:LineID>NA</cbc:LineID></cac:LineReference>
      <cac:Response>
        <cbc:Description>{% if finding.line %}Line {{ finding.line }}: {% endif %}{{ finding.message }}{% if finding.help %} ({{ finding.help }}){% endif %}</cbc:Description>
        <cac:Status><cbc:StatusReasonCode>{{ "BV" if finding.severity == "error" else "BW" }}</cbc:StatusReasonCode></cac:Status>
      </cac:Response>
    </cac:LineResponse>
{% endfor %}
  </cac:DocumentResponse>
</ApplicationResponse>
{% endcall %}
