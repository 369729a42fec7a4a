import { ChevronRight } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link, useLocation } from 'wouter';
import { t } from '../kit/i18n.js';
import type { MenuGroup, Screen } from '../kit/screen.js';

const GROUPS: Record<MenuGroup, string> = {
  work: t('運用', 'Operations'),
  directory: t('マスター保守', 'Maintenance'),
  automation: t('自動化', 'Automation'),
  access: t('アクセス管理', 'Access'),
};

export const inMenuOrder = (screens: Screen[]): Screen[] =>
  Object.keys(GROUPS).flatMap((group) => screens.filter(({ menu }) => menu?.group === group));

export function Navigation({ screens, onChoose }: { screens: Screen[]; onChoose: () => void }): ReactNode {
  const [here] = useLocation();
  const isHere = (path: string): boolean => here === path || here.startsWith(`${path}/`);
  return Object.entries(GROUPS).map(([group, heading]) => {
    const items = screens.flatMap(({ path, menu }) => (menu?.group === group ? [{ path, ...menu }] : []));
    return (
      items.length > 0 && (
        <details key={group} open={group === 'work' || items.some(({ path }) => isHere(path))}>
          <summary className="side-heading">
            {heading}
            <ChevronRight size={14} />
          </summary>
          {items.map(({ path, label, icon: Icon, badge: Badge }) => (
            <Link
              key={path}
              href={path}
              className="side-link"
              aria-current={isHere(path) ? 'page' : undefined}
              onClick={onChoose}
            >
              <Icon size={16} />
              <span>{label}</span>
              {Badge && <Badge />}
            </Link>
          ))}
        </details>
      )
    );
  });
}
