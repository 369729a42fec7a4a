// Apart from the schemas, so that the UI can import them without zod and the host's modules.

/** Counts stop here, so that they cost no more in a large site. */
export const MOST_COUNTED = 1000;

export const PREVIEW_RECORDS = 100;
export const PREVIEW_CHARACTERS = 2000;
export const LAST_PREVIEW_RECORD = 1_000_000;
