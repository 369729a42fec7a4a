import { Global, Module } from '@nestjs/common';
import { Accounts } from './accounts.service.js';
import { Audit } from './audit.service.js';
import { AuthController } from './auth.controller.js';
import { FirstAdmin } from './first-admin.service.js';
import { Logins } from './logins.service.js';
import { SessionController } from './session.controller.js';
import { Sessions } from './sessions.service.js';

const shared = [Accounts, Audit, Logins];

@Global()
@Module({
  controllers: [AuthController, SessionController],
  providers: [...shared, Sessions, FirstAdmin],
  exports: shared,
})
export class AuthModule {}
