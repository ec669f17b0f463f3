<?xml version="1.0" encoding="UTF-8"?>
{# The Response to a cXML document. `reply` is set only for a post that did not become a file.
   It is built in. To change it, copy it and name the copy in a source's `answer_templates`. #}
<!DOCTYPE cXML SYSTEM "http://xml.cxml.org/schemas/cXML/1.2.063/cXML.dtd">
<cXML payloadID="{{ answer.id }}@orderdrop" timestamp="{{ answer.timestamp }}" xml:lang="en">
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
    <Status code="{{ 400 if file.outcome == "rejected" else 200 }}" text="{{ "Bad Request" if file.outcome == "rejected" else "OK" }}">
      {{ file.name }} {{ {"rejected": "was refused.", "duplicate": "had arrived before."}[file.outcome] | default("has arrived.") }}
  {% for finding in file.findings %}
      {{ finding.severity }}{% if finding.line %} in line {{ finding.line }}{% endif %}: {{ finding.message }}{{ " (" ~ finding.help ~ ")" if finding.help else "" }}
  {% endfor %}
    </Status>
{% endif %}
  </Response>
</cXML>
