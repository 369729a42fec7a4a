import { createHmac, randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { Injectable } from '@nestjs/common';
import { SiteRecords } from '../../directory/site-records.service.js';
import { Clock, isoTime, wallTime } from '../../platform/clock.js';
import { Database } from '../../platform/database/database.js';
import { messageOf, UsageError } from '../../platform/errors.js';
import { readIfPresent, readOrCreateSecret, writeDurably } from '../../platform/files.js';
import { Settings } from '../../platform/settings.js';
import { Shutdown } from '../../platform/shutdown.js';
import { alertSection } from '../sections.schema.js';
import type { AlertKind, AlertRoute, AlertView, MoreAlerts, RouteTest } from './alert.schema.js';
import { channelsOf } from './alerts.service.js';
import { sendMail } from './mail.js';
import { callWebhook } from './webhook.js';

const TITLES: Record<AlertKind | 'test', string> = {
  failure: '異常終了 Failure',
  'in-doubt': '結果不明 In doubt',
  deadline: '期限超過 Deadline missed',
  waiting: '操作待ち Waiting for an operator',
  'low-disk': 'ディスク残量不足 Low disk',
  skipped: '実行見送り Run skipped',
  calendar: '祝日データ期限 Holiday data ends',
  test: 'テスト Test',
};

type Notice = Pick<AlertView, 'message' | 'raisedAt'> & { kind: keyof typeof TITLES };

/** Sends webhooks and mail. */
@Injectable()
export class Notifier {
  private defaultSecret = '';

  constructor(
    private readonly database: Database,
    private readonly records: SiteRecords,
    private readonly settings: Settings,
    private readonly shutdown: Shutdown,
    private readonly clock: Clock,
  ) {}

  /** The default secret follows from the site's key, so every node has the same. The file is for people to read. */
  async open(): Promise<void> {
    const { secretKey, home } = this.settings;
    const key = secretKey ?? (await readOrCreateSecret(home.path('secret.key')));
    this.defaultSecret = createHmac('sha256', key).update('zashiki webhooks').digest('hex');
    const [path, text] = [join(home.folder, 'webhook.secret'), `${this.defaultSecret}\n`];
    if ((await readIfPresent(path)) !== text) await writeDurably(path, text, 0o600).catch(() => undefined);
  }

  webhook({ webhook, secret }: { webhook?: string; secret?: string }, id: string, body: object): Promise<void> {
    const call = { url: webhook!, secret: secret ?? this.defaultSecret, id, body };
    return callWebhook({ ...call, now: this.clock.now(), stop: this.shutdown.signal });
  }

  /** Resolves with a note, if there is something to say. */
  async alert(
    route: AlertRoute,
    action: 'webhook' | 'mail',
    id: string,
    alert: Notice,
    more?: MoreAlerts,
  ): Promise<string> {
    const { kind, message, raisedAt } = alert;
    const title = `[Zashiki] ${TITLES[kind]}`;
    if (action === 'webhook') {
      await this.webhook(route, id, { event: `alert.${kind}`, at: raisedAt, text: `${title}: ${message}`, alert });
      return '';
    }
    const { timeZone } = this.settings;
    const { count = 0, messages = [] } = more ?? {};
    const rest = count > messages.length ? [`And ${count - messages.length} more: see zashiki alerts.`] : [];
    return sendMail(route, {
      id,
      subject: `${title}: ${message.split(/[:.] /)[0]!.slice(0, 100)}${more ? `, and ${count} more` : ''}`,
      text: `${[message, ...messages, ...rest].join('\n\n')}\n\n${wallTime(Date.parse(raisedAt), timeZone)} (${timeZone}), host ${hostname()}\n`,
    });
  }

  async test(id: string): Promise<RouteTest> {
    const route = await this.database.transaction((tx) => this.records.find(tx, alertSection, id));
    if (!route) throw new UsageError(`The site has no ${id} under alerts. See zashiki export.`);
    const notice: Notice = { kind: 'test', message: `This is a test of ${id}.`, raisedAt: isoTime(this.clock.now()) };
    return Promise.all(
      channelsOf(route).map(async (channel) => ({
        ...channel,
        error: (await this.alert(route, channel.action, randomUUID(), notice).catch(messageOf)) || null,
      })),
    );
  }
}
