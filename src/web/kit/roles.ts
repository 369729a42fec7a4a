import type { Role } from '../../platform/principal.js';
import { t } from './i18n.js';

export const ROLE_NAMES: Record<Role, string> = {
  terminal: t('端末オペレーター', 'Terminal operator'),
  operator: t('運用担当者', 'Operator'),
  admin: t('管理者', 'Admin'),
};
