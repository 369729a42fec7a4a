import { randomBytes } from 'node:crypto';

export async function sql(url: string, text: string) {
  const { default: pg } = await import('pg');
  const client = new pg.Client(url);
  client.on('error', () => undefined);
  await client.connect();
  return (await client.query(text).finally(() => client.end())).rows;
}

/** Makes an empty database on the server at `url`, and returns its URL. */
export async function newDatabase(url: string) {
  const name = `site_${randomBytes(6).toString('hex')}`;
  await sql(url, `CREATE DATABASE ${name}`);
  return url.replace(/\w+$/, name);
}
