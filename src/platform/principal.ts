export const ROLES = ['terminal', 'operator', 'admin'] as const;
export type Role = (typeof ROLES)[number];

/** アクセス権: the use of a restricted file, in one direction or both. */
export interface Right {
  file: string;
  direction?: 'deliver' | 'collect';
}

/** Who has logged in, or whose token it is. */
export interface Principal {
  /** `user NAME` or `token NAME`. */
  name: string;
  role: Role;
  /** Set exactly for the role `terminal`. */
  terminal?: string;
  rights?: Right[];
  /** May serve the terminal's queue, which no right limits. */
  agent?: boolean;
  /** An upload to the built-in servers counts only when it is renamed; a download only when it is deleted. */
  requireRename?: boolean;
  requireDelete?: boolean;
  /** Changes when the credential does, so that a session can tell that it has been revoked. */
  credential: string;
}
