import pg from 'pg';
import { newDatabase } from './databases.js';
import { TestHost, until, Workspace } from './host.js';
import { startPostgres } from './postgres.js';

/** A site on a PostgreSQL of its own. Each node has its own home; the store and the key are shared. */
export async function startSite(count: number, leaseSeconds: number, fsync = false) {
  const postgres = await startPostgres(fsync);
  const shared = new Workspace();
  const env = {
    ZASHIKI_DATABASE_URL: await newDatabase(postgres.url),
    ZASHIKI_STORE_DIR: shared.path('store'),
    ZASHIKI_SECRET_KEY: 'a key for tests, the same on every node',
    ZASHIKI_LEASE_SECONDS: String(leaseSeconds),
  };
  const nodes = await Promise.all(Array.from({ length: count }, () => TestHost.start(env)));
  // Tests poll with this, and a new connection costs the server a process.
  const pool = new pg.Pool({ connectionString: env.ZASHIKI_DATABASE_URL }).on('error', () => undefined);
  const query = async (text: string) => (await pool.query(text)).rows;
  /** Its ID at its last start. */
  const idOf = (node: TestHost) => [...node.log.matchAll(/"node":"(\w+)","msg":"host started"/g)].at(-1)![1];
  const isMember = async (node: TestHost) => (await query(`SELECT 1 FROM nodes WHERE id = '${idOf(node)}'`)).length > 0;
  return {
    postgres,
    env,
    nodes,
    query,
    idOf,
    /** Stops a node's process until the others have taken over, runs `meanwhile`, and lets it go on and join again. */
    async freeze(node: TestHost, meanwhile: () => Promise<unknown>) {
      node.process.kill('SIGSTOP');
      await until(async () => !(await isMember(node)));
      await meanwhile();
      node.process.kill('SIGCONT');
      await until(() => isMember(node));
    },
    async close() {
      try {
        await Promise.all(nodes.map((node) => node.close()));
      } finally {
        await pool.end();
        await postgres.stop();
        await shared.close();
      }
    },
  };
}
