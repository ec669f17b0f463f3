{# For cXML. `document` is any element of the one that is answered. #}

{% macro credentials(document, party, role) %}
  {% if values[role ~ "_identity"] or not document | at("/cXML/Header/" ~ party ~ "/Credential/Identity") %}
      <Credential domain="{{ values[role ~ "_domain"] or "NetworkID" }}"><Identity>{{ need(role ~ "_identity", "the " ~ role ~ "'s cXML identity") }}</Identity></Credential>
  {% else %}
    {% for credential in document | each("/cXML/Header/" ~ party ~ "/Credential[Identity != '']") %}
      <Credential domain="{{ credential | at("@domain") }}"><Identity>{{ credential | at("Identity") }}</Identity></Credential>
    {% endfor %}
  {% endif %}
{% endmacro %}

{% macro header(document) %}
  <Header>
    <From>
{{ credentials(document, "To", "seller") }}    </From>
    <To>
{{ credentials(document, "From", "buyer") }}    </To>
    <Sender>
      <Credential domain="{{ values.seller_domain or document | at("/cXML/Header/To/Credential/@domain") or "NetworkID" }}">
        <Identity>{{ values.seller_identity or document | at("/cXML/Header/To/Credential/Identity") }}</Identity>
{% if answer.secret %}
        <SharedSecret>{{ answer.secret }}</SharedSecret>
{% endif %}
      </Credential>
      <UserAgent>orderdrop</UserAgent>
    </Sender>
  </Header>
{%- endmacro %}
