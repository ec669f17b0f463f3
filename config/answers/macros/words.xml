{# Words that every format's answers use. #}

{# Why an order response is sent, if that is not to confirm the order. #}
{% macro occasion(seller="seller") -%}
  {% set what = "The order" if status == "refused" else "The rest of the order" %}
  {{- {
    "cancelled": what ~ " has been cancelled by the " ~ seller ~ ".",
    "cancellation-accepted": what ~ " has been cancelled as requested.",
    "cancellation-declined": "The cancellation is declined, and the order stands.",
    "change-declined": "The change is declined, and the order stands as before.",
  }[answer.says] | default("") -}}
{% endmacro %}

{# What has become of the file that a receipt is for. #}
{% macro outcome() -%}
  {% if file.is_kept %}is kept until its order arrives.
  {%- elif file.is_partly_taken %}was taken in part.
  {%- else %}{{ {"rejected": "was refused.", "duplicate": "had arrived before."}[file.outcome] | default("has arrived.") }}{% endif %}
{%- endmacro %}
