"""Send one message, and say whose fault a failure is."""

import logging
from enum import Enum
from smtplib import SMTPDataError, SMTPRecipientsRefused, SMTPSenderRefused

from django.core.mail import send_mail

__all__ = ["Delivery", "deliver"]

logger = logging.getLogger(__name__)
_CLOSING, _TOO_LARGE = 421, 552


class Delivery(Enum):
    SENT = "sent"
    REJECTED = "was rejected for good"
    DEFERRED = "was put off by the mail server"
    NO_SERVER = "found no mail server that would take it"  # and nor would any other message


def deliver(to: str, subject: str, body: str) -> Delivery:
    try:
        send_mail(" ".join(f"[Dogbone] {subject}".split())[:150], body, None, [to])
    except (OSError, ValueError) as error:
        outcome = _outcome(error)
        logger.warning("An e-mail %s: %s", outcome.value, error)
        return outcome
    return Delivery.SENT


def _outcome(error: Exception) -> Delivery:
    if isinstance(error, SMTPRecipientsRefused):
        code = min(code for code, _text in error.recipients.values())
    elif isinstance(error, SMTPDataError | SMTPSenderRefused):
        code = error.smtp_code
        if isinstance(error, SMTPSenderRefused) and code != _TOO_LARGE:
            return Delivery.NO_SERVER
    else:  # a greeting, log-in or certificate that fails is an OSError; an address that is none is not
        return Delivery.NO_SERVER if isinstance(error, OSError) else Delivery.REJECTED
    if code in (_CLOSING, 530):  # 530: log in first
        return Delivery.NO_SERVER
    return Delivery.REJECTED if code >= 500 else Delivery.DEFERRED
