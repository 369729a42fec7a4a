#!/usr/bin/env node
import { main } from '../main.js';

void main(['outreq', ...process.argv.slice(2)]);
