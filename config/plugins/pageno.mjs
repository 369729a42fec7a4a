// A page plugin: puts a label and the page number at the top right of each page of a report.
// Copy it to plugins/ in the home, then:  PLUGIN=REPORT PLUGOPT=(TO=pdf,PAGEPLUG=PAGENO,LABEL=控え)

/** @type {import('zashiki').PagePlugin} */
export default {
  apiVersion: 1,
  kind: 'page',
  options: ['LABEL'],
  prepare({ options }) {
    return (page, { form, runs }) => {
      page.lines.push({ line: 1, runs: runs(`${options.LABEL ?? 'PAGE'} ${page.number}`, form.columns - 15) });
      return [page];
    };
  },
};
