import type { HeaderItem, Screen } from '../kit/screen.js';

const lists = Object.values(
  import.meta.glob<{ screens: Screen[]; headerItems?: HeaderItem[] }>('../*/screens.tsx', { eager: true }),
);

export const allScreens = lists.flatMap((list) => list.screens);
export const allHeaderItems = lists.flatMap((list) => list.headerItems ?? []);
