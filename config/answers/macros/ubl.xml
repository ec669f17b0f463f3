{# For UBL and Peppol. `role` is "seller" or "buyer". #}

{# Gives `caller` a party's electronic address as SCHEME:ID: the source's, or else `written` if Peppol can use that. #}
{% macro with_peppol_address(role, written) -%}
  {% set is_usable = written[4:5] == ":" and written[5:] and (written[:4] != "0088" or written[5:] is gln) and not values[role ~ "_endpoint"] %}
  {{- caller(written if is_usable else need(role ~ "_endpoint", "the " ~ role ~ "'s Peppol address, such as 0088:7300010000001")) -}}
{% endmacro %}

{% macro endpoint_id(role, written) -%}
  {% call(address) with_peppol_address(role, written) -%}
    {% set parts = address | split(":") -%}
    <cbc:EndpointID schemeID="{{ parts[0] }}">{{ parts[1:] | join(":") }}</cbc:EndpointID>
  {%- endcall %}
{% endmacro %}

{# A party of the order. Peppol's responses may leave out the name of one that has an id. `caller` gives its address. #}
{% macro party(role, is_peppol, needs_name=false) %}
  {% set party = original | each(("SellerSupplierParty" if role == "seller" else "BuyerCustomerParty") ~ "/Party") | first | default(none) %}
  {% set scheme, endpoint = party | at("EndpointID/@schemeID"), party | at("EndpointID") %}
  {% set name = values[role ~ "_name"] or party | at("PartyLegalEntity/RegistrationName", "PartyName/Name") %}
  {% set id, id_scheme = party | at("PartyIdentification/ID"), party | at("PartyIdentification[ID != ''][1]/ID/@schemeID") %}
    <cac:Party>
  {% if is_peppol or values[role ~ "_endpoint"] %}
      {{ endpoint_id(role, (scheme or "") ~ ":" ~ (endpoint or "")) }}
  {% elif endpoint %}
      <cbc:EndpointID{% if scheme %} schemeID="{{ scheme }}"{% endif %}>{{ endpoint }}</cbc:EndpointID>
  {% endif %}
  {% if id %}
      <cac:PartyIdentification><cbc:ID{% if id_scheme and (id_scheme != "0088" or id is gln) %} schemeID="{{ id_scheme }}"{% endif %}>{{ id }}</cbc:ID></cac:PartyIdentification>
  {% endif %}
{{ caller() if caller is defined else "" -}}
  {% if name or is_peppol and (needs_name or not id) %}
      <cac:PartyLegalEntity><cbc:RegistrationName>{{ name or need(role ~ "_name", "the " ~ role ~ "'s name") }}</cbc:RegistrationName></cac:PartyLegalEntity>
  {% endif %}
    </cac:Party>
{%- endmacro %}

{# An address in parts, or else on one line. Peppol has no address without a country. #}
{% macro postal_address(place, one_line, is_peppol) %}
  {% set has_parts = place and (place.street or place.city or place.postcode) %}
  {% set country = place and place.country or original | at("Delivery/DeliveryLocation/Address/Country/IdentificationCode") %}
  {% set has_code = country and country | length == 2 and country is upper %}
  {% if one_line and (has_code or not is_peppol) %}
      <cac:PostalAddress>
    {% if has_parts %}
      {% for name, text in [("StreetName", place.street | last | default(none)), ("CityName", place.city), ("PostalZone", place.postcode), ("CountrySubentity", place.region)] if text %}
        <cbc:{{ name }}>{{ text }}</cbc:{{ name }}>
      {% endfor %}
    {% endif %}
    {% set rest = ([place.name] + place.street[:-1]) | select | join(", ") if has_parts else one_line %}
    {% if rest %}
        <cac:AddressLine><cbc:Line>{{ rest }}</cbc:Line></cac:AddressLine>
    {% endif %}
    {% if has_code %}
        <cac:Country><cbc:IdentificationCode>{{ country }}</cbc:IdentificationCode></cac:Country>
    {% endif %}
      </cac:PostalAddress>
  {% endif %}
{% endmacro %}

{# Peppol's envelope round what `caller` gives, if the source asks for one and there is a `customization`. #}
{% macro envelope(root, customization, profile) %}
  {% if values.envelope == "peppol" and customization %}
    {% set namespace = "urn:oasis:names:specification:ubl:schema:xsd:" ~ root ~ "-2" %}
<StandardBusinessDocument xmlns="http://www.unece.org/cefact/namespaces/StandardBusinessDocumentHeader">
  <StandardBusinessDocumentHeader>
    <HeaderVersion>1.0</HeaderVersion>
    {% for element, role, theirs, party in [("Sender", "seller", "Receiver", "SellerSupplierParty"), ("Receiver", "buyer", "Sender", "BuyerCustomerParty")] %}
      {% set of_envelope = original | at("/*/StandardBusinessDocumentHeader/" ~ theirs ~ "/Identifier") %}
      {% set of_party = (original | at(party ~ "/Party/EndpointID/@schemeID") or "") ~ ":" ~ (original | at(party ~ "/Party/EndpointID") or "") %}
    <{{ element }}><Identifier Authority="iso6523-actorid-upis">{% call(address) with_peppol_address(role, of_envelope or of_party) %}{{ address }}{% endcall %}</Identifier></{{ element }}>
    {% endfor %}
    <DocumentIdentification>
      <Standard>{{ namespace }}</Standard>
      <TypeVersion>2.1</TypeVersion>
      <InstanceIdentifier>{{ answer.id }}</InstanceIdentifier>
      <Type>{{ root }}</Type>
      <CreationDateAndTime>{{ answer.timestamp }}</CreationDateAndTime>
    </DocumentIdentification>
    <BusinessScope>
      <Scope><Type>DOCUMENTID</Type><InstanceIdentifier>{{ namespace }}::{{ root }}##{{ customization }}::2.1</InstanceIdentifier><Identifier>busdox-docid-qns</Identifier></Scope>
      <Scope><Type>PROCESSID</Type><InstanceIdentifier>{{ profile }}</InstanceIdentifier><Identifier>cenbii-procid-ubl</Identifier></Scope>
      <Scope><Type>COUNTRY_C1</Type><InstanceIdentifier>{{ need("seller_country", "the seller's country, such as DE") }}</InstanceIdentifier></Scope>
    </BusinessScope>
  </StandardBusinessDocumentHeader>
{{ caller() }}</StandardBusinessDocument>
  {% else %}
{{ caller() -}}
  {% endif %}
{% endmacro %}
