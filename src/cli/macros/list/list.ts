import { LocalOutput } from '../../../client/local-output.js';
import { LISTING_PARAMETERS, type ListingType } from '../../../formats/jcl/list-parameters.js';
import { UsageError } from '../../../platform/errors.js';
import { localTime } from '../../listing.js';
import { type Invocation, type MacroResult, need, type Parameters } from '../invocation.js';
import { listingOf } from './listings.js';

export function check({ fields }: Parameters): void {
  const type = need(fields.type as ListingType | undefined, 'TYPE');
  for (const [name, { sets }] of Object.values(LISTING_PARAMETERS).flatMap((table) => Object.entries(table))) {
    if (!(name in LISTING_PARAMETERS[type]) && fields[sets![0]!] !== undefined)
      throw new UsageError(
        `${name} is not for TYPE=${type}, which takes ${Object.keys(LISTING_PARAMETERS[type]).join(', ')}.`,
      );
  }
}

/** With --json and no PRFILE, standard output is taken, so the rows are part of the result. */
export async function run({
  client,
  fields,
  local,
  json,
  messages,
}: Invocation): Promise<MacroResult & { rows?: object[] }> {
  const { path = '-' } = local.outputFile ?? {};
  const listing = listingOf(fields.type as ListingType, client, fields);
  const result = { status: 'DONE', entries: [], requests: [], records: 0, bytes: 0, messages: [] };
  if (json && path === '-') {
    if (fields.format === 'csv') throw new UsageError('CSV and --json both need standard output. Name a PRFILE.');
    const rows: object[] = [];
    for await (const batch of listing.rows) rows.push(...batch);
    return { ...result, records: rows.length, rows };
  }

  async function* counted(): AsyncIterable<object[]> {
    for await (const batch of listing.rows) {
      result.records += batch.length;
      yield batch;
    }
  }
  const { asCsv, asJson, asReport } = await import('./write-listing.js');
  const write = fields.format === 'csv' ? asCsv : fields.format === 'json' ? asJson : asReport;
  const output = await LocalOutput.open(path).catch((error: Error) => {
    error.message = error.message.replace(/^OUTFILE/, 'PRFILE');
    throw error;
  });
  try {
    for await (const text of write({ ...listing, rows: counted() }, localTime(new Date().toISOString())!))
      await output.write(Buffer.from(text));
    await output.commit();
  } finally {
    await output.discard();
  }
  messages.say('AZXN07', `listed TYPE=${String(fields.type)} COUNT=${result.records}`);
  return { ...result, bytes: output.bytes };
}
