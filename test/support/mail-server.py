"""aiosmtpd on three loopback ports. It prints them, and then each mail as Python's own parser reads it, as JSON lines.

An address decides what happens: gone@ gets 550, grey@ gets 451 once, spam@ gets 554 after the data, and hang@ nothing.
"""
import asyncio, base64, email.policy, json, logging, ssl, sys, warnings
from aiosmtpd.smtp import SMTP, AuthResult

logging.disable()
warnings.simplefilter("ignore")
pem, user, password = sys.argv[1:]
context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
context.load_cert_chain(pem)
greylisted = set()


class Handler:
    async def handle_RCPT(self, server, session, envelope, address, options):
        if address.startswith("gone@"):
            return "550 5.1.1 No such user"
        if address.startswith("grey@") and address not in greylisted:
            greylisted.add(address)
            return "451 4.7.1 Try again later"
        if address.startswith("hang@"):
            await asyncio.Event().wait()
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        if envelope.rcpt_tos[0].startswith("spam@"):
            return "554-5.7.1 Looks like\r\n554 5.7.1 spam"
        mail = email.message_from_bytes(envelope.content, policy=email.policy.default)
        print(json.dumps({
            "from": envelope.mail_from, "to": envelope.rcpt_tos, "headers": {name: str(value) for name, value in mail.items()},
            "text": mail.get_content().replace("\r\n", "\n"), "peer": session.peer[0], "loggedIn": bool(session.authenticated),
            "tls": server.transport.get_extra_info("ssl_object") is not None,
        }), flush=True)
        return "250 Queued"


def authenticate(server, session, envelope, mechanism, login):
    if (login.login.decode(), login.password.decode()) == (user, password):
        return AuthResult(success=True)
    sent = base64.b64encode(b"\0" + login.login + b"\0" + login.password).decode()
    return AuthResult(success=False, handled=False, message=f"535 5.7.8 Not {login.password.decode()} ({sent})")


async def listen(tls=None, **options):
    server = await asyncio.get_running_loop().create_server(
        lambda: SMTP(Handler(), hostname="mail.example", **options), "127.0.0.1", 0, ssl=tls)
    return server.sockets[0].getsockname()[1]


async def main():
    login = {"authenticator": authenticate, "auth_required": True}
    print(json.dumps({
        "plain": await listen(),
        "starttls": await listen(tls_context=context, require_starttls=True, **login),
        "smtps": await listen(context, auth_require_tls=False, **login),
    }), flush=True)
    await asyncio.to_thread(sys.stdin.read)


asyncio.run(main())
