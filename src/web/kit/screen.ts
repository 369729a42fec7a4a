import type { LucideIcon } from 'lucide-react';
import type { ComponentType } from 'react';
import type { Role } from '../../platform/principal.js';

export type MenuGroup = 'work' | 'directory' | 'automation' | 'access';

/** A view with its own URL. Each folder lists its own as `screens` in its screens.tsx. */
export interface Screen {
  /** Below /ui, such as `/entries/:id`. */
  path: string;
  roles: readonly Role[];
  component: ComponentType;
  /** Its item in the navigation. `badge` is drawn at the item's right. */
  menu?: { group: MenuGroup; label: string; icon: LucideIcon; badge?: ComponentType };
}

/** Drawn in the header of every screen. A screens.tsx may list some as `headerItems`. */
export interface HeaderItem {
  roles: readonly Role[];
  component: ComponentType;
}
