import { Body, Controller, Delete, Get, Post, Req, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { UsageError } from '../platform/errors.js';
import { type Caller, CallerOf } from '../platform/http/caller.js';
import { ADMIN, Answers, API, EVERYONE } from '../platform/http/route.js';
import { Settings } from '../platform/settings.js';
import { FirstAdmin } from './first-admin.service.js';
import { Logins, userNameOf } from './logins.service.js';
import { csrfTokenOf, sessionOf, setSessionCookie } from './session-cookie.js';
import {
  type Login,
  loginSchema,
  type PasswordChange,
  passwordChangeSchema,
  type SessionView,
  sessionViewSchema,
  type Setup,
  type SetupLink,
  setupLinkSchema,
  setupSchema,
} from './session.schema.js';
import { Sessions } from './sessions.service.js';

/** A form on another site cannot send JSON, and so cannot log a browser in as somebody else. */
function checkIsJson({ headers }: FastifyRequest): void {
  if (!/^application\/json\b/i.test(headers['content-type'] ?? '')) throw new UsageError('Send application/json.');
}

@ApiTags('access')
@Controller(API)
export class SessionController {
  constructor(
    private readonly sessions: Sessions,
    private readonly firstAdmin: FirstAdmin,
    private readonly logins: Logins,
    private readonly settings: Settings,
  ) {}

  @Get('session')
  @Answers('public', 'Who is logged in at this browser', sessionViewSchema)
  show(@Req() request: FastifyRequest): Promise<SessionView> {
    return this.view(request, sessionOf(request));
  }

  @Post('session')
  @Answers('public', 'Log in. Sets the session cookie.', sessionViewSchema)
  async logIn(
    @Body({ schema: loginSchema }) login: Login,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<SessionView> {
    checkIsJson(reply.request);
    return this.answer(reply, await this.sessions.logIn(login, reply.request.ip));
  }

  @Delete('session')
  @Answers(EVERYONE, 'Log out', sessionViewSchema)
  async logOut(@CallerOf() caller: Caller, @Res({ passthrough: true }) reply: FastifyReply): Promise<SessionView> {
    await this.sessions.logOut(sessionOf(reply.request) ?? '', caller.actor);
    return this.answer(reply, undefined);
  }

  @Post('session/password')
  @Answers(EVERYONE, "Change one's own password. The user's other sessions end.", sessionViewSchema)
  async changePassword(
    @Body({ schema: passwordChangeSchema }) change: PasswordChange,
    @CallerOf() caller: Caller,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<SessionView> {
    if (!caller.principal.name.startsWith('user '))
      throw new UsageError('This token belongs to no user, so it has no password.');
    return this.answer(reply, await this.sessions.changePassword(change, caller));
  }

  @Post('setup/link')
  @Answers(ADMIN, 'A link that creates the first admin, once', setupLinkSchema)
  invite(@CallerOf() caller: Caller): Promise<SetupLink> {
    return this.firstAdmin.invite(caller.actor);
  }

  @Post('setup')
  @Answers('public', "Create the first admin with the link's code, and log in", sessionViewSchema)
  async setUp(
    @Body({ schema: setupSchema }) setup: Setup,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<SessionView> {
    checkIsJson(reply.request);
    return this.answer(reply, await this.firstAdmin.create(setup, reply.request.ip));
  }

  private answer(reply: FastifyReply, secret: string | undefined): Promise<SessionView> {
    setSessionCookie(reply, secret);
    return this.view(reply.request, secret);
  }

  private async view({ ip }: FastifyRequest, secret: string | undefined): Promise<SessionView> {
    const principal = secret && (await this.logins.bySession(secret, ip));
    if (!principal) return { user: null, needsAdmin: await this.firstAdmin.isNeeded() };
    const { role, terminal = null } = principal;
    const { timeZone } = this.settings;
    return {
      user: { name: userNameOf(principal), role, terminal, timeZone, csrfToken: csrfTokenOf(secret) },
      needsAdmin: false,
    };
  }
}
