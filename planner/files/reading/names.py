"""The names of sheets, columns and settings.

Each field has its English name, its Portuguese name and its synonyms. Those after a semicolon are weak: they count
only where no column has a better name. Case, accents, spaces and words such as "de" or "no." make no difference.
"""

Names = dict[str, tuple[str, str, str]]

SHEET_NAMES: Names = {
    "orders": ("Orders", "Encomendas", "order book, order list, jobs, ordens, ordens de fabrico, pedidos, carteira"),
    "looms": ("Looms", "Teares", "loom, loom list, machines, tear, máquinas"),
    "stops": ("Stops", "Paragens", "planned stops, stoppages, downtime, maintenance, paradas, manutenção"),
    "changeovers": ("Changeovers", "Mudanças", "changeover, setups, trocas, mudanças de artigo, preparações"),
    "settings": (
        "Settings",
        "Definições",
        "setting, parameters, configuration, parâmetros, configuração, configurações",
    ),
}

_ARTICLE = (
    "Article",
    "Artigo",
    "art; reference, ref, referência, style, fabric, cloth, quality, product, item, sku, tecido, produto",
)
_LOOM = ("Loom", "Tear", "looms, loom name, machine, teares, máquina, nome do tear; name, nome, no, id")

ORDER_NAMES: Names = {
    "order": (
        "Order",
        "Encomenda",
        "orders, order name, order ref, order reference, work order, production order, manufacturing order, "
        "weaving order, ordem de fabrico, ordem de fabricação, ordem de produção, ordem, OF, OP, O.F., O.P., "
        "encomendas, enc, pedido; job, WO, MO, PO, SO, sales order, purchase order, task, tarefa",
    ),
    "periods": ("Periods", "Períodos", "loom periods, períodos de tear"),
    "hours": (
        "Hours",
        "Horas",
        "hrs, loom hours, loom hrs, machine hours, weaving hours, run hours, work hours, total hours, hours needed, "
        "hours required, required hours, horas de tear, horas de máquina, horas de tecelagem, horas necessárias, "
        "total de horas, horas previstas",
    ),
    "minutes": ("Minutes", "Minutos", "loom minutes"),
    "metres": ("Metres", "Metros", "meters, mtrs, mts, linear metres, metragem, metros lineares"),
    "yards": ("Yards", "Jardas", "yds, yardage"),
    "picks_per_cm": (
        "Picks/cm",
        "Passagens/cm",
        "ppcm, ppc, pick/cm, picks/centimetre, batidas/cm, pass/cm, bat/cm, tramas/cm, passagens/centímetro",
    ),
    "picks_per_inch": (
        "Picks/inch",
        "Passagens/polegada",
        "ppi, picks/in, pick/inch, batidas/polegada, passagens/pol, batidas/pol",
    ),
    "release": (
        "Release",
        "Data de início",
        "release date, release week, release period, released, earliest start, earliest start date, not before, "
        "available from, availability, ready date, warp ready, disponibilidade, data de disponibilidade, "
        "semana de início, disponível em, disponível desde; start, start date, start week, available, ready, "
        "earliest, início, data inicial, disponível",
    ),
    "due": (
        "Due",
        "Data de entrega",
        "due date, date due, due by, due on, due week, due period, deadline, delivery date, delivery week, "
        "required date, date required, required by, need by, needed by, promised date, promise date, prazo, "
        "prazo de entrega, data limite, semana de entrega; delivery, ship date, entrega, vencimento",
    ),
    "late_penalty": (
        "Late penalty",
        "Penalização",
        "lateness penalty, tardiness penalty, delay penalty, late cost, penalização por atraso, "
        "penalidade por atraso, custo de atraso; penalty, penalidade, multa",
    ),
    "article": _ARTICLE,
    "customer": ("Customer", "Cliente", "customer name, client, client name, buyer, nome do cliente"),
    "loom_types": (
        "Loom types",
        "Tipos de tear",
        "loom type, machine type, machine types, tipo de tear, tipos de teares",
    ),
    "max_runs": (
        "Max runs",
        "Máx. de lotes",
        "maximum runs, run limit, max beams, máximo de montagens, máx. de montagens, máximo de lotes, "
        "máx. de teias, máximo de teias; beams, warp beams, teias",
    ),
    "unit": ("Unit", "Unidade", "uom, unit of measure, un, unid, und, unidade de medida"),
}

LOOM_NAMES: Names = {
    "loom": _LOOM,
    "type": ("Type", "Tipo", "loom type, machine type, tipo de tear; kind, group, grupo"),
    "rpm": (
        "RPM",
        "RPM",
        "r.p.m., ppm, picks/min, picks/minute, rotações, passagens/min, batidas/min; speed, velocidade",
    ),
    "efficiency": ("Efficiency", "Rendimento", "eff, eficiência, rend"),
    "mounted": (
        "Mounted order",
        "Encomenda montada",
        "mounted, current order, running order, order on loom, encomenda atual, encomenda em curso, ordem montada, "
        "OF montada, OF atual, OF em curso; order, encomenda, OF, OP",
    ),
    "article": (*_ARTICLE[:2], f"current article, mounted article, artigo atual, artigo montado, {_ARTICLE[2]}"),
    "free_from": (
        "Free from",
        "Livre a partir de",
        "free at, available from, busy until, livre desde, livre em, disponível a partir de, disponível desde, "
        "disponível em, ocupado até; free, available, livre, disponível, disponibilidade",
    ),
}

STOP_NAMES: Names = {
    "loom": _LOOM,
    "from": ("From", "De", "start, start date, from date, begin, desde, início, data de início"),
    "to": ("To", "Até", "end, end date, to date, until, a, fim, data de fim"),
    "reason": ("Reason", "Motivo", "cause, razão, causa; description, note, notes, comment, descrição, observações"),
}

CHANGEOVER_NAMES: Names = {
    "from_article": ("From article", "Do artigo", "from, article from, de, artigo de origem, artigo anterior, origem"),
    "to_article": ("To article", "Para o artigo", "to, article to, para, artigo de destino, artigo seguinte, destino"),
    "penalty": ("Penalty", "Penalização", "cost, setup penalty, custo, penalidade"),
    "time": ("Time", "Tempo", "hours, minutes, setup time, duration, horas, minutos, duração, tempo de preparação"),
}

SETTING_NAMES: Names = {
    "start": ("Start", "Início", "start date, plan start, data de início, início do plano"),
    "period_hours": ("Period", "Período", "period length, period hours, hours per period, duração do período"),
    "looms": ("Looms", "Teares", "loom count, number of looms, no. of looms, machines, máquinas"),
    "horizon": ("Horizon", "Horizonte", "planning horizon"),
    "setup_penalty": (
        "Setup penalty",
        "Penalização de preparação",
        "setup cost, changeover penalty, penalização de setup, penalização de montagem, penalização de mudança, "
        "custo de preparação, custo de setup",
    ),
    "setup_hours": (
        "Setup time",
        "Tempo de preparação",
        "setup hours, changeover time, tempo de setup, tempo de montagem, tempo de mudança",
    ),
    "same_article_penalty": ("Same-article penalty", "Penalização no mesmo artigo", "same-article setup penalty"),
    "same_article_hours": ("Same-article time", "Tempo no mesmo artigo", "same-article setup time"),
    "working_days": ("Working days", "Dias de trabalho", "work days, dias úteis, dias de laboração"),
    "working_hours": (
        "Working hours",
        "Horário de trabalho",
        "work hours, shifts, horário, horas de trabalho, turnos, horário de laboração",
    ),
    "holidays": ("Holidays", "Feriados", "holiday, days off, closed days, feriado, férias"),
}

# Headers that say what is measured but not in what, so that only a unit beside them makes them certain.
AMOUNTS = (
    "quantity, qty, order quantity, order qty, amount, length, work, duration, time, loom time, run time, "
    "processing time, quantidade, qtd, qtde, quant, comprimento, trabalho, duração, tempo, tempo de tear"
)
DENSITIES = "picks, pick density, weft density, density, passagens, batidas, densidade, densidade de trama"

# The beginnings of words that suggest a field without settling it.
HINTS = {
    "late_penalty": "weight peso priorit priorid urgen penal",
    "release": "releas start inicio avail dispon ready earliest",
    "article": "artic artig",
    "max_runs": "runs beams teias",
    "loom_types": "loom tear machine maquina",
}
