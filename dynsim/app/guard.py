"""Who may talk to the workbench: the user's own page, and no other site that they visit."""

import secrets
from email.message import Message

ADDRESS = "127.0.0.1"
# The browser itself then refuses any other script, and any request to another place.
_POLICY = (
    "default-src 'none'; script-src 'self'; connect-src 'self'; img-src 'self' data: blob:; "
    "style-src 'self' 'unsafe-inline'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)
HEADERS = {
    "Content-Security-Policy": _POLICY,
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",  # the address holds the token
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


def refusal(headers: Message, path: str, port: int, token: str) -> str:
    """Why a request is refused; "" if it is the user's own. The token leads the path."""
    hosts = [f"{name}:{port}" for name in (ADDRESS, "localhost")]
    hosts += [ADDRESS, "localhost"] if port == 80 else []  # a browser leaves this port out
    # Another site's name can be made to point at this computer.
    if headers.get_all("Host") not in [[host] for host in hosts]:
        return "This request names another host."
    if headers.get_all("Origin") not in (None, [f"http://{headers['Host']}"]):
        return "This request comes from another site."
    given = path.removeprefix("/").partition("/")[0]
    if not secrets.compare_digest(given.encode(errors="replace"), token.encode()):
        return "Open the whole address that `dynsim app` printed. It changes at each start."
    return ""
