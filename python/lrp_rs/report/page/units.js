// Numbers, times and axis ticks as people read them.
const { secondsPerUnit } = data.units;
const numberFormats = new Map();

function formatNumber(value) {
  const size = Math.abs(value);
  const digits = size >= 1000 || size === 0 ? 0 : size >= 10 ? 1 : clamp(2 - Math.floor(Math.log10(size)), 2, 6);
  if (!numberFormats.has(digits)) numberFormats.set(digits, new Intl.NumberFormat("en", { maximumFractionDigits: digits }));
  return numberFormats.get(digits).format(value);
}

function formatTime(value) {
  if (!secondsPerUnit) return formatNumber(value);
  const seconds = Math.round(value * secondsPerUnit);
  const minutes = Math.round(seconds / 60);
  const parts = seconds < 600
    ? [[Math.floor(seconds / 60), "min"], [seconds % 60, "s"]]
    : [[Math.floor(minutes / 60), "h"], [minutes % 60, "min"]];
  return parts.filter(([amount]) => amount).map((part) => part.join(" ")).join(" ") || "0 min";
}

const centFormat = new Intl.NumberFormat("en", { minimumFractionDigits: 2, maximumFractionDigits: 2 });
const formatCents = (value) => data.units.currency + (value && value < 0.01 ? formatNumber(value) : centFormat.format(value));
const formatMoney = (value) => (value >= 1000 || Number.isInteger(value) ? data.units.currency + formatNumber(value) : formatCents(value));
const formatDistance = (value) => `${formatNumber(value)} ${data.units.distance ?? ""}`.trim();
const formatLoad = (value, measure) => `${formatNumber(value)} ${data.measures[measure][value === 1 ? "suffix_of_one" : "suffix"]}`.trim();
const formatWorkload = { time: formatTime, distance: formatDistance, load: (value) => formatLoad(value, 0) }[data.workload];
const counted = (count, noun) => `${formatNumber(count)} ${noun}${count === 1 ? "" : "s"}`;
const hasClock = Boolean(data.has.timetable && secondsPerUnit);

function formatClock(value) {
  const minutes = Math.round((value * secondsPerUnit) / 60);
  const stamp = new Date(Date.parse(data.units.startDate ?? "1970-01-01") + minutes * 60000).toJSON();
  if (!stamp || stamp.length > 24) return "";
  if (data.units.startDate) return stamp.slice(0, 16).replace("T", " ");
  const days = Math.floor(minutes / 1440);
  return stamp.slice(11, 16) + (days ? ` +${days} d` : "");
}

// The first day's date is stated once, under the time line.
const formatMoment = (value) => (hasClock ? formatClock(value).replace(`${data.units.startDate} `, "") : formatTime(value));

function formatSpan(start, end) {
  const [from, to] = [formatMoment(start), formatMoment(end)];
  return `${from} – ${hasClock && data.units.startDate && from.slice(0, 10) === to.slice(0, 10) && to.length > 5 ? to.slice(11) : to}`;
}

function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * [1, 2, 5, 10].find((factor) => factor * power >= least * (1 - 1e-9));
}

function ticks(low, high, step) {
  const first = Math.ceil(low / step - 1e-9);
  return Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, index) => (first + index) * step + 0);
}

const plainTicks = (low, high, count) => ticks(low, high, roundStep((high - low) / count));
const workloadTicks = (low, high, count) => (data.workload === "time" ? timeTicks : plainTicks)(low, high, count);

// Times fall on round minutes and hours.
function timeTicks(low, high, count, leastSeconds = 1) {
  if (!secondsPerUnit) return plainTicks(low, high, count);
  const seconds = Math.max(leastSeconds, ((high - low) / count) * secondsPerUnit);
  const step = [1, 5, 15, 30, 60, 120, 300, 600, 900, 1800].find((round) => round >= seconds);
  return ticks(low, high, (step ?? 3600 * Math.max(1, roundStep(seconds / 3600))) / secondsPerUnit);
}
