// Numbers, units and lists, as text.
"use strict";

const LENGTH = DATA.summary.units?.length || "";
const FORCE = DATA.summary.units?.force || "";
const MOMENT = LENGTH && FORCE ? `${FORCE}·${LENGTH}` : "";

function number(value, digits = 4) {
  if (!isNumber(value)) return "–";
  const size = Math.abs(value);
  const text = size === 0 || (size >= 1e-4 && size < 1e9)
    ? value.toLocaleString("en-GB", {
      maximumSignificantDigits: Math.max(digits, Math.ceil(Math.log10(size || 1))) })
    : value.toExponential(digits - 1).replace(/\.?0+e/, "e");
  return size === 0 ? "0" : text.replace(/^-/, "−");
}

// For a column of numbers: the same decimals for all, so that round-off shows as zero.
function alignedTo(largest, digits = 4) {
  if (!(largest >= 1e-4 && largest < 1e9)) return (value) => number(value, digits);
  const decimals = Math.max(0, digits - 1 - Math.floor(Math.log10(largest)));
  const style = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  return (value) => isNumber(value)
    ? (Number(value.toFixed(decimals)) || 0).toLocaleString("en-GB", style).replace("-", "−") : "–";
}

const headline = (value) => isNumber(value) && alignedTo(Math.abs(value))(value);
const quantity = (value, unit) => `${number(value)} ${unit}`.trim();
const percentage = (share) => `${number(100 * share, 2)}%`;
const withUnit = (label, unit) => (unit ? `${label} (${unit})` : label);
const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);

// The unit of a column, or of a watch item such as 7.uz, 1.fz or m3.My.mid.
function watchUnit(item) {
  if (!item.includes(".")) return item === "deflection" ? LENGTH : "";
  const component = item.split(".")[1] ?? "";
  if (/^u/.test(component)) return LENGTH;
  if (/^r/.test(component)) return "rad";
  return /^[fNV]/.test(component) ? FORCE : MOMENT;
}

// The largest of 1, 2 or 5 times a power of ten that is at most `value`.
function roundDown(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * ([5, 2].find((step) => step * power <= value * (1 + 1e-9)) ?? 1);
}
