import { Global, Module } from '@nestjs/common';
import { Accounts } from './accounts.service.js';
import { Audit } from './audit.service.js';
import { AuthController } from './auth.controller.js';
import { Logins } from './logins.service.js';

const shared = [Accounts, Audit, Logins];

@Global()
@Module({ controllers: [AuthController], providers: shared, exports: shared })
export class AuthModule {}
