// Hides all but the last digits of each long number, such as an account number in a file for a test system.
// Copy it to plugins/ in the home, then:  PLUGIN=MASK PLUGOPT=(KEEP=4)

/** @type {import('zashiki').Plugin} */
export default {
  apiVersion: 1,
  options: ['KEEP'],
  prepare({ options }) {
    const keep = String(options.KEEP ?? '4');
    if (!/^[0-6]$/.test(keep)) throw new Error(`KEEP=${keep} is not a count of digits. Give 0 to 6.`);
    const hide = (digits) => digits.slice(digits.length - Number(keep)).padStart(digits.length, '*');

    async function* mask(lines) {
      for await (const line of lines) yield line.replace(/\d{7,}/g, hide);
    }
    return (input) => ({ lines: mask(input.lines()) });
  },
};
