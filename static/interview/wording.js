/** Words, numbers and lengths of time in the interview's language. */

/** @param {number} value */
const isWhole = (value) => Math.abs(value - Math.round(value)) < 0.01;

/** @param {string} text */
const isLatin = (text) => /[a-z]/.test(text) && !/(?!\p{Script=Latin})\p{L}/u.test(text);

export class Words {
  /**
   * @param {Record<string, string>} wording
   * @param {string} language
   */
  constructor(wording, language) {
    let locale = language;
    try {
      Intl.getCanonicalLocales(language);
    } catch {
      locale = "en";
    }
    this.wording = wording;
    this.locale = locale;
    this.plurals = new Intl.PluralRules(locale);
    this.numbers = new Intl.NumberFormat(locale, { maximumFractionDigits: 6 });
    this.percents = new Intl.NumberFormat(locale, { style: "percent", maximumFractionDigits: 4 });
  }

  /**
   * A `count` picks among `key.one`, `key.other` and the language's other plural forms.
   * @param {string} key
   * @param {Record<string, string | number>} values
   */
  say(key, values = {}) {
    const form = typeof values.count === "number" ? this.plurals.select(values.count) : "other";
    const text =
      this.wording[key] ?? this.wording[`${key}.${form}`] ?? this.wording[`${key}.other`];
    if (text === undefined) throw new Error(`The wording has no "${key}".`);
    const said = text.replace(/\{(\w+)\}/g, (placeholder, name) => {
      const value = Object.hasOwn(values, name) ? values[name] : placeholder;
      return typeof value === "number" ? this.number(value) : value;
    });
    // A line left in English on a right-to-left page would have its numbers and stops misplaced.
    const foreign = document.dir === "rtl" && isLatin(text.replace(/\{\w+\}/g, ""));
    return foreign ? said.replace(/.+/g, "\u2066$&\u2069") : said;
  }

  /** @param {number} value */
  number(value) {
    return this.numbers.format(value);
  }

  /** @param {Date} when */
  moment(when) {
    return when.toLocaleString(this.locale, { dateStyle: "medium", timeStyle: "short" });
  }

  /** @param {number} chance From 0 to 100. */
  percent(chance) {
    return this.percents.format(chance / 100);
  }

  /**
   * @param {number} years
   * @returns {string}
   */
  duration(years) {
    if (Number.isInteger(years)) return this.say("time.years", { count: years });
    const months = Math.round(years * 12);
    if (months % 12 && isWhole(years * 12)) {
      const part = this.say("time.months", { count: months % 12 });
      if (years < 1) return part;
      return this.say("time.both", { years: this.duration(Math.floor(years)), months: part });
    }
    if (years >= 1) return this.say("time.years", { count: Number(years.toFixed(2)) });
    const weeks = Math.round(years * 52);
    if (weeks && isWhole(years * 52)) return this.say("time.weeks", { count: weeks });
    return this.say("time.days", { count: Number((years * 365).toFixed(years < 0.1 ? 1 : 0)) });
  }

  /**
   * "for 10 years", or "from birth to age 70".
   * @param {number} years
   * @param {boolean} fromBirth
   */
  span(years, fromBirth) {
    if (fromBirth) return this.say("span.birth", { age: Number(years.toFixed(2)) });
    return this.say("span.years", { duration: this.duration(years) });
  }

  /**
   * A comma or a point is the decimal mark, unless it groups thousands as this language does.
   * @param {string} typed
   * @returns {number | null}
   */
  readNumber(typed) {
    const group = this.numbers.formatToParts(1e6).find((part) => part.type === "group")?.value;
    let text = typed.normalize("NFKC").trim().replace("\u2212", "-");
    text = text.replace(/\p{Nd}/gu, digitValue).replace(/[\s\u066c](?=\d{3}(\D|$))/g, "");
    const grouped = /^[-+]?[1-9]\d{0,2}([.,'’])\d{3}(\1\d{3})*(?!\1)([.,]\d*)?$/.exec(text);
    if (grouped && grouped[1] === group) text = text.replaceAll(group, "");
    text = text.replace(/[,\u066b]/, ".");
    return /^[-+]?(\d+\.?\d*|\.\d+)$/.test(text) ? Number(text) : null;
  }
}

/**
 * Unicode lays out each script's digits in a run from zero to nine.
 * @param {string} digit
 */
function digitValue(digit) {
  const code = digit.codePointAt(0) ?? 0;
  let zero = code;
  while (/\p{Nd}/u.test(String.fromCodePoint(zero - 1))) zero -= 1;
  return String((code - zero) % 10);
}
