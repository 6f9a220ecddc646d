"""Small inputs of each kind whose right plans can be worked out by hand."""

HOLIDAY = {
    "activities": "id,name,max_children\nB,Bowling,1\nF,Farm,1\n",
    "occurrences": (
        "id,activity,begin,end\n"
        "b,B,2028-04-10 09:00,2028-04-10 11:00\nf,F,2028-04-11 09:00,2028-04-11 11:00\n"
    ),
    "children": "id,name,birthdate\n1,Uma Vale,2018-01-05\n2,Wim Yates,2018-02-06\n",
    "preferences": "child,occurrence,rank\n1,b,1\n1,f,1\n2,b,3\n2,f,4\n",
}
PRICED = HOLIDAY | {
    "activities": "id,name,max_children,price_child\nB,Bowling,2,0\nF,Farm,2,80\n",
    "preferences": "child,occurrence,rank\n1,b,1\n2,b,1\n1,f,4\n",
}
TEACHING = {
    "courses": "id,name,semester\nGEO,Geology,1\nBOT,Botany,2\n",
    "professors": "id,name,expected_credits\nR,Rita Sand,4\nT,Tom Ulm,4\n",
    "workload": "course,type,credits,sections\nGEO,seminar,4,1\nBOT,seminar,4,1\n",
    "preferences": "professor,course,rate\nR,GEO,8\nR,BOT,2\nT,GEO,2\nT,BOT,8\n",
}
DEGREE = {"courses": "id,name,credits,prerequisites\nA,Anatomy,5,\nB,Biomechanics,5,A\nC,Coaching,5,B\n"}
PUPILS = {"students": "id,name\n11,Uma Vale\n12,Wim Yates\n13,Xia Zorn\n14,Abel Birk\n"}


def away(word):
    professors = f"id,name,expected_credits,away\nR,Rita Sand,4,{word}\nT,Tom Ulm,4,\n"
    return TEACHING | {"professors": professors}


def banned(type):
    return TEACHING | {"rules": f"rule,professor,course,type\nforbid,R,GEO,{type}\n"}
