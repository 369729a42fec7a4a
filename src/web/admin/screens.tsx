import {
  BellRing,
  BookOpen,
  Building2,
  CalendarClock,
  CalendarDays,
  FileCog,
  FileText,
  HardDrive,
  KeyRound,
  Landmark,
  LayoutList,
  ListTree,
  type LucideIcon,
  Monitor,
  Printer,
  ScrollText,
  SquareTerminal,
  Users,
  Zap,
} from 'lucide-react';
import type { ComponentType } from 'react';
import { t } from '../kit/i18n.js';
import type { MenuGroup, Screen } from '../kit/screen.js';
import { AlertTrial } from './alert-trial.js';
import { AuditPage } from './audit-page.js';
import { CatalogList } from './catalog-list.js';
import { KINDS, listPath } from './kinds/all.js';
import type { Kind } from './kinds/kind.js';
import { ParameterList } from './parameter-list.js';
import type { Trial } from './record-form.js';
import { type ListProps, RecordList } from './record-list.js';
import { RecordPage } from './record-page.js';
import { NextRuns, ScheduleList } from './schedule-parts.js';
import { TerminalOrders } from './terminal-order.js';
import { TerminalTrial } from './terminal-trial.js';
import { TokensPage } from './tokens-page.js';

const roles = ['admin'] as const;

function maintenance(
  kind: Kind,
  group: MenuGroup,
  icon: LucideIcon,
  { list: List = RecordList, trial }: { list?: ComponentType<ListProps>; trial?: Trial } = {},
): Screen[] {
  const path = listPath(kind);
  return [
    { path, roles, component: () => <List kind={kind} />, menu: { group, icon, label: kind.title } },
    ...['new', 'edit'].map((mode) => ({
      path: `${path}/${mode}`,
      roles,
      component: () => <RecordPage kind={kind} trial={trial} />,
    })),
  ];
}

export const screens: Screen[] = [
  ...maintenance(KINDS.subscribers, 'directory', Building2, { trial: TerminalOrders }),
  ...maintenance(KINDS.terminals, 'directory', Monitor, { trial: TerminalTrial }),
  ...maintenance(KINDS.printers, 'directory', Printer, { trial: TerminalTrial }),
  ...maintenance(KINDS.files, 'directory', FileCog),
  ...maintenance(KINDS.reports, 'directory', FileText),
  ...maintenance(KINDS.catalog, 'directory', BookOpen, { list: CatalogList, trial: ParameterList }),
  ...maintenance(KINDS.virtualDrives, 'directory', HardDrive),
  ...maintenance(KINDS.controlSequences, 'directory', SquareTerminal),
  ...maintenance(KINDS.bankLayouts, 'directory', Landmark),
  ...maintenance(KINDS.menus, 'directory', LayoutList),
  ...maintenance(KINDS.schedules, 'automation', CalendarClock, { list: ScheduleList, trial: NextRuns }),
  ...maintenance(KINDS.calendars, 'automation', CalendarDays),
  ...maintenance(KINDS.triggers, 'automation', Zap),
  ...maintenance(KINDS.indexPages, 'automation', ListTree),
  ...maintenance(KINDS.alerts, 'automation', BellRing, { trial: AlertTrial }),
  ...maintenance(KINDS.users, 'access', Users),
  {
    path: '/tokens',
    roles,
    component: TokensPage,
    menu: { group: 'access', icon: KeyRound, label: t('トークン', 'Tokens') },
  },
  {
    path: '/audit',
    roles,
    component: AuditPage,
    menu: { group: 'access', icon: ScrollText, label: t('監査ログ', 'Audit log') },
  },
];
