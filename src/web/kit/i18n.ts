export type Language = 'ja' | 'en';

const KEY = 'zashiki.language';

/** Fixed while the page lives, so `t` can be used anywhere, also in constants. */
export const language: Language = globalThis.localStorage?.getItem(KEY) === 'en' ? 'en' : 'ja';

export const t = <T>(japanese: T, english: T): T => (language === 'ja' ? japanese : english);

export function chooseLanguage(chosen: Language): void {
  localStorage.setItem(KEY, chosen);
  location.reload();
}
