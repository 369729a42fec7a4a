import { createContext, use } from 'react';
import type { SessionUser } from '../../auth/session.schema.js';

export const UserContext = createContext<SessionUser | null>(null);

/** Who is logged in. */
export const useUser = (): SessionUser => use(UserContext)!;
