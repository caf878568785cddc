/**
 * Features that an oldest browser lacks and does not miss, by their path in MDN's data.
 * A script's feature belongs here only if every use of it first checks that it is there.
 */
export const EXCUSED = [
  // They mean nothing on a touch screen, or in a browser that never does what they turn off.
  "css.properties.cursor",
  "css.properties.forced-color-adjust",
  "css.properties.resize",
  "css.properties.text-size-adjust",
  // Without them, a page is a little less tidy.
  "css.at-rules.page",
  "css.properties.break-after",
  "css.properties.field-sizing",
  "css.properties.text-wrap",
  // Without it, pulling down reloads an interview, which then resumes from its saved answers.
  "css.properties.overscroll-behavior-y",
];
