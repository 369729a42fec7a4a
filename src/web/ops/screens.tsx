import {
  ArrowLeftRight,
  Bell,
  CalendarClock,
  Files,
  Inbox,
  Landmark,
  LayoutDashboard,
  LayoutGrid,
  ListOrdered,
  type LucideIcon,
  Printer,
  Send,
  Upload,
  Zap,
} from 'lucide-react';
import type { ComponentType } from 'react';
import { type Role, ROLES } from '../../platform/principal.js';
import { t } from '../kit/i18n.js';
import type { HeaderItem, Screen } from '../kit/screen.js';
import Alerts from './alerts.js';
import { Announcer } from './announcer.js';
import BankFile from './bank-file.js';
import BankFiles from './bank-files.js';
import Dashboard from './dashboard.js';
import Entries from './entries.js';
import Entry from './entry.js';
import Firing from './firing.js';
import Firings from './firings.js';
import InboxScreen from './inbox.js';
import TransferMenu from './menu.js';
import { OpenAlerts } from './open-alerts.js';
import Printers from './printers.js';
import Queue from './queue.js';
import Queues from './queues.js';
import Request from './request.js';
import Requests from './requests.js';
import Run from './run.js';
import Runs from './runs.js';
import Sent from './sent.js';
import UploadScreen from './upload.js';
import './ops.css';

const STAFF: Role[] = ['operator', 'admin'];
const TERMINAL: Role[] = ['terminal'];

const screen = (
  roles: readonly Role[],
  path: string,
  component: ComponentType,
  menu?: { label: string; icon: LucideIcon; badge?: ComponentType },
): Screen => ({ path, roles, component, menu: menu && { group: 'work', ...menu } });

// Not lazy: React holds a screen's first showing back for 300 ms, and an upgrade of the host removes the chunks.
export const screens: Screen[] = [
  screen(STAFF, '/dashboard', Dashboard, {
    label: t('ダッシュボード', 'Dashboard'),
    icon: LayoutDashboard,
  }),
  screen(STAFF, '/entries', Entries, { label: t('ファイル明細', 'Entries'), icon: Files }),
  screen(ROLES, '/entries/:id', Entry),
  screen(STAFF, '/queues', Queues, { label: t('待ち行列', 'Queues'), icon: ListOrdered }),
  screen(STAFF, '/queues/:owner/:id', Queue),
  screen(STAFF, '/requests', Requests, { label: t('転送要求', 'Requests'), icon: ArrowLeftRight }),
  screen(STAFF, '/requests/:id', Request),
  screen(STAFF, '/bank-files', BankFiles, {
    label: t('全銀ファイル', 'Bank files'),
    icon: Landmark,
  }),
  screen(STAFF, '/bank-files/:id', BankFile),
  screen(STAFF, '/runs', Runs, {
    label: t('スケジュール実行', 'Schedule runs'),
    icon: CalendarClock,
  }),
  screen(STAFF, '/runs/:id', Run),
  screen(STAFF, '/firings', Firings, { label: t('処理起動の履歴', 'Trigger firings'), icon: Zap }),
  screen(STAFF, '/firings/:id', Firing),
  screen(STAFF, '/alerts', Alerts, {
    label: t('アラート', 'Alerts'),
    icon: Bell,
    badge: OpenAlerts,
  }),

  screen(TERMINAL, '/inbox', InboxScreen, { label: t('受信ファイル', 'Inbox'), icon: Inbox }),
  screen(TERMINAL, '/upload', UploadScreen, { label: t('ファイル送信', 'Upload'), icon: Upload }),
  screen(TERMINAL, '/sent', Sent, { label: t('送信履歴', 'Sent'), icon: Send }),
  screen(TERMINAL, '/menu', TransferMenu, { label: t('転送メニュー', 'Transfer menu'), icon: LayoutGrid }),
  screen(TERMINAL, '/printers', Printers, {
    label: t('印刷・確認待ち', 'Prints and waits'),
    icon: Printer,
  }),
];

export const headerItems: HeaderItem[] = [{ roles: ROLES, component: Announcer }];
