// Times, numbers and money, as the reader's browser writes them.

const { lang, dataset } = document.documentElement;
// Whoever has chosen German on a Swiss browser still gets Swiss numbers.
const languages = "chosen" in dataset ? [...navigator.languages.filter((tag) => tag.startsWith(lang)), lang] : navigator.languages;
const timeFormats = {
  instant: new Intl.DateTimeFormat(languages, { dateStyle: "medium", timeStyle: "medium" }),
  short: new Intl.DateTimeFormat(languages, { dateStyle: "short", timeStyle: "short" }),
  // An order's day is the sender's, and no time zone may move it.
  day: new Intl.DateTimeFormat(languages, { dateStyle: "medium", timeZone: "UTC" }),
  "day-in-words": new Intl.DateTimeFormat(languages, { dateStyle: "long", timeZone: "UTC" }),
  month: new Intl.DateTimeFormat(languages, { year: "numeric", month: "long", timeZone: "UTC" }),
  hour: new Intl.DateTimeFormat(languages, { timeStyle: "short" }),
};

function element(tag, text, properties = {}) {
  return Object.assign(document.createElement(tag), { textContent: text }, properties);
}

// Formatting the text, not a float, keeps every digit.
function writeNumber(number) {
  const { currency, percent } = number.dataset;
  const style = /^[a-z]{3}$/i.test(currency ?? "") ? { style: "currency", currency } : percent === "" ? { style: "unit", unit: "percent" } : {};
  const written = number.value.split(".")[1] ?? "";
  let decimals = written.length;
  if (currency !== undefined) {
    const usual = style.currency ? new Intl.NumberFormat("en", style).resolvedOptions().minimumFractionDigits : 2;
    decimals = Math.max(usual, written.replace(/0+$/, "").length);
  }
  if (decimals > 20) return;
  number.textContent = new Intl.NumberFormat(languages, { ...style, minimumFractionDigits: decimals, maximumFractionDigits: decimals }).format(number.value);
  if (currency && !style.currency) number.append(" ", element("bdi", currency));
}
