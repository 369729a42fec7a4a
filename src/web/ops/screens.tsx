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
import { type ComponentType, lazy } from 'react';
import { type Role, ROLES } from '../../platform/principal.js';
import { t } from '../kit/i18n.js';
import type { HeaderItem, Screen } from '../kit/screen.js';
import { Announcer } from './announcer.js';
import { OpenAlerts } from './open-alerts.js';
import './ops.css';

const STAFF: Role[] = ['operator', 'admin'];
const TERMINAL: Role[] = ['terminal'];

const screen = (
  roles: readonly Role[],
  path: string,
  load: () => Promise<{ default: ComponentType }>,
  menu?: { label: string; icon: LucideIcon; badge?: ComponentType },
): Screen => ({ path, roles, component: lazy(load), menu: menu && { group: 'work', ...menu } });

export const screens: Screen[] = [
  screen(STAFF, '/dashboard', () => import('./dashboard.js'), {
    label: t('ダッシュボード', 'Dashboard'),
    icon: LayoutDashboard,
  }),
  screen(STAFF, '/entries', () => import('./entries.js'), { label: t('ファイル明細', 'Entries'), icon: Files }),
  screen(ROLES, '/entries/:id', () => import('./entry.js')),
  screen(STAFF, '/queues', () => import('./queues.js'), { label: t('待ち行列', 'Queues'), icon: ListOrdered }),
  screen(STAFF, '/queues/:owner/:id', () => import('./queue.js')),
  screen(STAFF, '/requests', () => import('./requests.js'), { label: t('転送要求', 'Requests'), icon: ArrowLeftRight }),
  screen(STAFF, '/requests/:id', () => import('./request.js')),
  screen(STAFF, '/bank-files', () => import('./bank-files.js'), {
    label: t('全銀ファイル', 'Bank files'),
    icon: Landmark,
  }),
  screen(STAFF, '/bank-files/:id', () => import('./bank-file.js')),
  screen(STAFF, '/runs', () => import('./runs.js'), {
    label: t('スケジュール実行', 'Schedule runs'),
    icon: CalendarClock,
  }),
  screen(STAFF, '/runs/:id', () => import('./run.js')),
  screen(STAFF, '/firings', () => import('./firings.js'), { label: t('処理起動の履歴', 'Trigger firings'), icon: Zap }),
  screen(STAFF, '/firings/:id', () => import('./firing.js')),
  screen(STAFF, '/alerts', () => import('./alerts.js'), {
    label: t('アラート', 'Alerts'),
    icon: Bell,
    badge: OpenAlerts,
  }),

  screen(TERMINAL, '/inbox', () => import('./inbox.js'), { label: t('受信ファイル', 'Inbox'), icon: Inbox }),
  screen(TERMINAL, '/upload', () => import('./upload.js'), { label: t('ファイル送信', 'Upload'), icon: Upload }),
  screen(TERMINAL, '/sent', () => import('./sent.js'), { label: t('送信履歴', 'Sent'), icon: Send }),
  screen(TERMINAL, '/menu', () => import('./menu.js'), { label: t('転送メニュー', 'Transfer menu'), icon: LayoutGrid }),
  screen(TERMINAL, '/printers', () => import('./printers.js'), {
    label: t('印刷・確認待ち', 'Prints and waits'),
    icon: Printer,
  }),
];

export const headerItems: HeaderItem[] = [{ roles: ROLES, component: Announcer }];
