{# For openTRANS 2.1. `role` is "buyer" or "supplier". #}

{% macro party_id(role, old_element) -%}
  {% set info = original | each("ORDER_HEADER/ORDER_INFO") | first | default(none) %}
  {{- values[role ~ "_id"]
    or info | at("ORDER_PARTIES_REFERENCE/" ~ role | upper ~ "_IDREF", "PARTIES/PARTY[PARTY_ROLE = '" ~ role ~ "']/PARTY_ID", "ORDER_PARTIES/" ~ old_element ~ "/PARTY/PARTY_ID")
    or need(role ~ "_id", "the " ~ role ~ "'s party id") }}
{%- endmacro %}

{% macro type_of(role) -%}
  {% set info = original | each("ORDER_HEADER/ORDER_INFO") | first | default(none) %}
  {% set type = info | at("ORDER_PARTIES_REFERENCE/" ~ role | upper ~ "_IDREF/@type") %}
  {%- if type and not values[role ~ "_id"] %} type="{{ type }}"{% endif %}
{%- endmacro %}

{% macro product(line, substitute, quantity) %}
      <PRODUCT_ID>
  {% if substitute %}
        <bme:SUPPLIER_PID>{{ substitute[:50] }}</bme:SUPPLIER_PID>
  {% else %}
    {% if line.item.seller_sku %}
        <bme:SUPPLIER_PID>{{ line.item.seller_sku[:50] }}</bme:SUPPLIER_PID>
    {% endif %}
    {% if line.item.gtin %}
        <bme:INTERNATIONAL_PID>{{ line.item.gtin[:100] }}</bme:INTERNATIONAL_PID>
    {% endif %}
    {% if line.item.buyer_sku %}
        <bme:BUYER_PID>{{ line.item.buyer_sku[:50] }}</bme:BUYER_PID>
    {% endif %}
    {% if line.item.item_name %}
        <bme:DESCRIPTION_SHORT>{{ line.item.item_name[:150] }}</bme:DESCRIPTION_SHORT>
    {% endif %}
  {% endif %}
      </PRODUCT_ID>
      <QUANTITY>{{ quantity }}</QUANTITY>
  {# The standard has a closed list of units. These are its common ones, and the usual other words for a piece. #}
  {% set unit = (line.item.unit or "C62") | upper %}
  {% if unit in ["H87", "PCE", "PCS", "PC", "STK", "STÜCK", "1"] %}
    {% set unit = "C62" %}
  {% elif values["unit_" ~ unit] or unit not in ("BG BO BX C62 CMT CS CT DAY DZN EA GRM HUR KGM KMT LTR MLT MMT MON MTK MTQ MTR NAR PA PF PK PR RO SET ST TNE" | split) %}
    {% set unit = need("unit_" ~ unit, "the openTRANS code for the unit " ~ unit ~ ", such as C62 for a piece") %}
  {% endif %}
      <bme:ORDER_UNIT>{{ unit }}</bme:ORDER_UNIT>
{%- endmacro %}
