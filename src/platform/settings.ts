import { isIP } from 'node:net';
import { resolve } from 'node:path';
import { z } from 'zod';
import { UsageError } from './errors.js';
import { DEFAULT_HOST, DEFAULT_PORT, Home } from './home.js';

const whole = (least: number, most: number, fallback: number): z.ZodType<number> => {
  const error = `must be a whole number from ${least} to ${most}`;
  return z.coerce.number({ error }).int({ error }).min(least, { error }).max(most, { error }).default(fallback);
};

function isTimeZone(timeZone: string): boolean {
  try {
    new Intl.DateTimeFormat('en', { timeZone });
    return true;
  } catch {
    return false;
  }
}

const schema = z.object({
  ZASHIKI_HOME: z.string().optional(),
  ZASHIKI_HOST: z
    .string()
    .refine((host) => isIP(host) !== 0 || /^[a-z0-9.-]+$/i.test(host), 'must be an address or a host name')
    .default(DEFAULT_HOST),
  ZASHIKI_PORT: whole(0, 65535, DEFAULT_PORT),
  ZASHIKI_STORE_DIR: z.string().optional(),
  ZASHIKI_SECRET_KEY: z.string().min(32, 'must have 32 or more characters').optional(),
  ZASHIKI_TZ: z.string().refine(isTimeZone, 'must be a time zone such as Asia/Tokyo').default('Asia/Tokyo'),
  ZASHIKI_LOG_LEVEL: z
    .enum(['debug', 'info', 'warn', 'error', 'silent'], { error: 'must be debug, info, warn, error or silent' })
    .default('info'),
  ZASHIKI_MAX_TRANSFERS: whole(1, 1000, 16),
  ZASHIKI_MAX_FILE_MIB: whole(1, 2 ** 30, 65536),
  ZASHIKI_LEASE_SECONDS: whole(2, 3600, 30),
  ZASHIKI_HTTPS: z.stringbool({ error: 'must be on or off' }).default(false),
  ZASHIKI_TLS_CERT: z.string().optional(),
  ZASHIKI_TLS_KEY: z.string().optional(),
  ZASHIKI_DATABASE_URL: z
    .string()
    .regex(/^postgres(ql)?:\/\//, 'must be like postgres://user:password@server/database')
    .optional(),
});

/** The host's settings, validated once at start. */
export class Settings {
  readonly home: Home;
  readonly host: string;
  readonly port: number;
  readonly databaseUrl: string | undefined;
  readonly storeFolder: string;
  readonly secretKey: string | undefined;
  readonly timeZone: string;
  readonly logLevel: string;
  readonly maxTransfers: number;
  readonly maxFileBytes: number;
  readonly leaseMs: number;
  readonly https: boolean;
  readonly tlsCertFile: string | undefined;
  readonly tlsKeyFile: string | undefined;

  constructor(environment: NodeJS.ProcessEnv) {
    const parsed = schema.safeParse(Object.fromEntries(Object.entries(environment).filter(([, value]) => value)));
    if (!parsed.success) {
      throw new UsageError(parsed.error.issues.map((issue) => `${String(issue.path[0])} ${issue.message}.`).join(' '));
    }
    const values = parsed.data;
    this.home = new Home(values.ZASHIKI_HOME);
    this.host = values.ZASHIKI_HOST;
    this.port = values.ZASHIKI_PORT;
    this.databaseUrl = values.ZASHIKI_DATABASE_URL;
    this.storeFolder = resolve(values.ZASHIKI_STORE_DIR ?? this.home.path('store'));
    this.secretKey = values.ZASHIKI_SECRET_KEY;
    this.timeZone = values.ZASHIKI_TZ;
    this.logLevel = values.ZASHIKI_LOG_LEVEL;
    this.maxTransfers = values.ZASHIKI_MAX_TRANSFERS;
    this.maxFileBytes = values.ZASHIKI_MAX_FILE_MIB * 2 ** 20;
    this.leaseMs = values.ZASHIKI_LEASE_SECONDS * 1000;
    this.https = values.ZASHIKI_HTTPS;
    this.tlsCertFile = values.ZASHIKI_TLS_CERT;
    this.tlsKeyFile = values.ZASHIKI_TLS_KEY;
    if (!this.tlsCertFile !== !this.tlsKeyFile)
      throw new UsageError('ZASHIKI_TLS_CERT and ZASHIKI_TLS_KEY must be set together.');
  }
}
